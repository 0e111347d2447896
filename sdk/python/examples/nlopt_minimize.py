#!/usr/bin/env python3
"""NLopt's derivative-free methods as an ertbench plugin. The harness's restarts make them multi-start."""

import nlopt
import numpy as np

import ertbench


def minimize(f: ertbench.Objective, run: ertbench.Run) -> str:
    """Search from a random point."""

    def objective(x: ertbench.Array, _gradient: ertbench.Array) -> float:
        # Infinite values lead to NaN, from which no method recovers.
        if not np.isfinite(x).all():
            nlopt_run.force_stop()
            return np.inf
        # BOBYQA leaves the box by rounding, and a point outside a hard bound is worth +Inf.
        return f(np.clip(x, run.lower, run.upper))

    nlopt_run = nlopt.opt(getattr(nlopt, run.params["method"]), run.dim)
    nlopt_run.set_min_objective(objective)
    nlopt_run.set_lower_bounds(run.lower)
    nlopt_run.set_upper_bounds(run.upper)
    nlopt_run.set_xtol_abs(1e-11)
    try:
        nlopt_run.optimize(run.rng.uniform(run.lower, run.upper))
    except nlopt.RoundoffLimited:
        return "limited by rounding"
    except nlopt.ForcedStop:
        return "diverged"
    return "converged"


if __name__ == "__main__":
    ertbench.serve(ertbench.Algorithm(
        "nlopt", minimize=minimize, version=nlopt.__version__, min_dim=2, max_dim=100,
        description="NLopt's local search from a random point",
        # NLopt's stochastic methods share one generator in C, and need run --isolate.
        params=[ertbench.Param("method", "LN_BOBYQA", choices=["LN_BOBYQA", "LN_COBYLA", "LN_SBPLX"],
                               doc="the local search")],
    ))
