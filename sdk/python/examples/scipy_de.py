#!/usr/bin/env python3
"""SciPy's differential_evolution as an ertbench plugin."""

import scipy
from scipy.optimize import differential_evolution

import ertbench


def minimize(f: ertbench.Objective, run: ertbench.Run) -> object:
    """Run to SciPy's convergence test or to the end of the budget, a generation in each batch."""
    return differential_evolution(
        lambda columns: f.batch(columns.T), run.bounds, vectorized=True, updating="deferred",
        maxiter=run.budget, polish=False, seed=run.rng,
        # SciPy's own tolerance is relative to the value, so it would depend on the optimum's offset.
        tol=0, atol=1e-10, **run.params,
    )


if __name__ == "__main__":
    ertbench.serve(ertbench.Algorithm(
        "scipy-de", minimize=minimize, version=scipy.__version__,
        description="SciPy's differential evolution", citation="Storn and Price (1997)",
        params=[
            ertbench.Param("strategy", "best1bin", choices=["best1bin", "rand1bin", "currenttobest1bin"],
                           doc="the mutation and crossover"),
            ertbench.Param("popsize", 15, low=1, doc="the population, as a multiple of the dimension"),
            ertbench.Param("recombination", 0.7, low=0, high=1, doc="the crossover rate"),
        ],
    ))
