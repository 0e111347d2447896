"""One random search in both authoring styles, and two other test algorithms."""

import random

import numpy as np

import ertbench


class Search:
    def __init__(self, run):
        self.run, self.generation = run, 0

    def ask(self):
        run = self.run
        run.report("generation", self.generation)
        return run.params["scale"] * run.rng.uniform(run.lower, run.upper, (run.params["count"], run.dim))

    def tell(self, points, values):
        assert len(points) == len(values)
        self.generation += 1

    def stop(self):
        if self.generation == 10:
            return " ".join(map(str, self.run.params.values())) + f", {self.run.integer.sum()} integers"


def function(f, run):
    search = Search(run)
    while not search.stop():
        points = search.ask()
        search.tell(points, f.batch(points))
    return search.stop()


def legacy(f, run):
    while True:
        f(np.random.uniform(run.lower, run.upper) * random.random())


def broken(f, run):
    return f(run.lower) / 0


PARAMS = [
    ertbench.Param("count", 1, low=1), ertbench.Param("scale", 1.0),
    ertbench.Param("flip", False), ertbench.Param("word", "a"),
]
ertbench.serve(
    ertbench.Algorithm("object", ask_tell=Search, params=PARAMS),
    ertbench.Algorithm("function", minimize=function, params=PARAMS),
    ertbench.Algorithm("legacy", minimize=legacy, global_random=True),
    ertbench.Algorithm("broken", minimize=broken),
)
