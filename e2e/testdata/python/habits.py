"""Algorithms with the habits of code that was not written for us. Each asserts what it must be given."""

import copy
import multiprocessing
import os
import pickle
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.pool import ThreadPool
from random import Random, gauss, random

import numpy as np
from numpy.random import standard_normal

import ertbench

print("a library's banner, with no line end", end="")
LOCK = threading.Lock()
CALLBACK = []


def point(run):
    return run.rng.uniform(run.lower, run.upper)


def generators(f, run):
    """After a delay, draws from the global generators. An odd number of normals leaves one held back."""
    own_numpy, own_python = np.random.RandomState(run.seed), Random(run.seed)
    for _ in range(run.params["delay"]):
        f(point(run))
    while True:
        x = standard_normal(3)
        assert (x == own_numpy.standard_normal(3)).all()
        assert (gauss(0, 1), random()) == (own_python.gauss(0, 1), own_python.random())
        f(x)


def attributes(f, run):
    assert f.dimension == f.meta_data.n_variables == 3 and not f.final_target_hit
    assert list(f.lower_bounds) == list(f.bounds.lb) == [-5] * 3
    assert list(f.upper_bounds) == list(f.bounds.ub) == [5] * 3
    assert list(f.initial_solution) == [0] * 3 == list(f.initial_solution_proposal())
    assert f.initial_solution_proposal().any()
    x = np.array([1.0, 2.0, 3.0])
    value = f(x)
    strided = np.repeat(x, 2)[::2]
    forms = [[1, 2, 3], (1, 2, 3), x.astype("f4"), x.astype(">f8"), x[None], x[:, None], strided]
    assert all(type(got) is float and got == value for got in map(copy.deepcopy(f), forms))
    population = np.asfortranarray(run.rng.uniform(-5, 5, (4, 3)))
    values = f(population)
    assert list(values) == [f(row) for row in population] == list(f(list(population)))
    assert f.evaluations == f.state.evaluations == 20
    assert f.state.current_best.y == f.best_observed_fvalue1 == min(value, *values)
    assert f.state.current_best.y == f(f.state.current_best.x)
    wrongs = (x + 1j, "complex"), ([None] * 3, "None"), (population.T, "(3, 4) in 3-D"), ("abc", "real")
    for wrong, cause in wrongs:
        try:
            f(wrong)
        except (TypeError, ValueError) as error:
            assert cause in str(error), error
        else:
            raise AssertionError(wrong)
    while True:
        f(x)


def threads(f, run):
    points = run.rng.uniform(run.lower, run.upper, (40, run.dim))
    truth = [f(x) for x in points]
    with {"executor": ThreadPoolExecutor, "pool": ThreadPool}[run.params["kind"]](4) as pool:
        while True:
            assert list(pool.map(f, points)) == truth


def locked(f, run):
    with LOCK:
        while True:
            f(point(run))


def callback(f, run):
    """Keeps f in a global variable, as wrappers of Fortran do."""
    CALLBACK[:] = [f]
    while True:
        CALLBACK[0](point(run))


def plain(f, run):
    while True:
        f(point(run))


def stubborn(f, run):
    while True:
        try:
            f(point(run))  # The test knows this line.
        except:  # noqa: E722
            pass


def spawns(f, run):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        while True:
            f(pool.map(abs, point(run)))


def pickles(f, run):
    try:
        pickle.dumps(f)
    except AttributeError as error:
        raise RuntimeError("a library's own words") from error


def children(f, run):
    given = len(os.sched_getaffinity(os.getppid()))
    for _ in range(300):
        f(point(run))
    cores = int(subprocess.check_output(["nproc"], env={"PATH": os.environ["PATH"]}))
    assert cores >= given, (cores, given)
    plain(f, run)


def recommends(f, run):
    while True:
        f(point(run))
        f.recommend(run.upper)


PARAMS = [ertbench.Param("delay", 0), ertbench.Param("kind", "executor")]
ALL = (generators, attributes, threads, locked, callback, plain, stubborn, spawns, pickles, children,
       recommends)
if __name__ == "__main__" or os.environ.get("UNGUARDED"):
    ertbench.serve(*(ertbench.Algorithm(a.__name__, minimize=a, params=PARAMS) for a in ALL))
