#!/usr/bin/env python3
"""A real-coded genetic algorithm from DEAP's parts, as an ertbench plugin.

DEAP draws from the module random, of which each run has its own seeded state.
"""

import random

import deap
from deap import algorithms, base, creator, tools

import ertbench

creator.create("Fitness", base.Fitness, weights=(-1.0,))
creator.create("Individual", list, fitness=creator.Fitness)


def minimize(f: ertbench.Objective, run: ertbench.Run) -> None:
    """Keep the best of parents and children, generation after generation."""
    size, box = run.params["size"], {"low": run.lower.tolist(), "up": run.upper.tolist()}
    toolbox = base.Toolbox()
    toolbox.register("evaluate", lambda individual: (f(individual),))
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, eta=15, **box)
    toolbox.register("mutate", tools.mutPolynomialBounded, eta=20, indpb=1 / run.dim, **box)
    toolbox.register("select", tools.selBest)
    parents = [creator.Individual(random.uniform(*limits) for limits in run.bounds) for _ in range(size)]
    algorithms.eaMuPlusLambda(parents, toolbox, size, size, 0.6, 0.4, ngen=run.budget, verbose=False)


if __name__ == "__main__":
    ertbench.serve(ertbench.Algorithm(
        "deap-ga", minimize=minimize, version=deap.__version__, description="A (mu + lambda) GA from DEAP",
        params=[ertbench.Param("size", 30, low=2, doc="the population")],
    ))
