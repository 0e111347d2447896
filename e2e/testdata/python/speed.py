"""The same code as a plugin, or with arguments under cocoex: NAME DIM FUNCTIONS INSTANCES BUDGET FOLDER."""

import os
import sys

import numpy as np


class Spent(Exception):
    pass


def es(f, budget, rng):
    """A (1+1)-ES that starts again when it has converged."""
    dim, used = f.dimension, 0
    while used < budget:
        x, sigma = rng.uniform(-4, 4, dim), 2.0
        best = f(x)
        used += 1
        while used < budget and 1e-11 < sigma < 1e3:
            y = x + sigma * rng.standard_normal(dim)
            value = f(y)
            used += 1
            if value < best:
                x, best = y, value
                sigma *= 1.5
            else:
                sigma *= 0.9


def es_global(f, budget, rng):
    es(f, budget, np.random)


def de(f, budget, rng):
    from scipy.optimize import differential_evolution

    def counted(x):
        if f.evaluations >= budget:
            raise Spent
        return f(x)

    try:
        while True:
            differential_evolution(counted, list(zip(f.lower_bounds, f.upper_bounds)))
    except Spent:
        pass


def pycma(f, budget, rng):
    import cma

    while f.evaluations < budget:
        es = cma.CMAEvolutionStrategy(f.initial_solution, 2, {"verbose": -9, "seed": np.nan})
        while f.evaluations < budget and not es.stop():
            points = es.ask()
            es.tell(points, f.batch(points).tolist() if hasattr(f, "batch") else [f(x) for x in points])


def under_cocoex(name, dim, functions, instances, budget, folder):
    import cocoex

    os.chdir(folder)
    np.random.seed(1)
    problems = f"dimensions: {dim} function_indices: {functions}"
    suite = cocoex.Suite("bbob", f"instances: {instances}", problems)
    observer, rng = cocoex.Observer("bbob", "result_folder: speed"), np.random.default_rng(1)
    for problem in suite:
        globals()[name](problem.observe_with(observer), int(budget), rng)


if __name__ == "__main__" and sys.argv[1:]:
    under_cocoex(*sys.argv[1:])
elif __name__ == "__main__":
    import ertbench

    ertbench.serve(*(
        ertbench.Algorithm(solve.__name__, minimize=lambda f, run, solve=solve: solve(f, run.budget, run.rng))
        for solve in (es, es_global, de, pycma)
    ))
