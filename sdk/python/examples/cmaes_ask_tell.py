#!/usr/bin/env python3
"""The CMA-ES of the package cmaes as an ertbench plugin, by ask and tell."""

import cmaes
import numpy as np

import ertbench


class Strategy:
    """One run, in the unit cube, since the package takes a single step size."""

    def __init__(self, run: ertbench.Run) -> None:
        self.run = run
        cube = np.tile([0.0, 1.0], (run.dim, 1)) if run.bounded else None
        self.cma = cmaes.CMA(run.rng.uniform(0.1, 0.9, run.dim), run.params["sigma"], cube, seed=run.seed)

    def scaled(self, shares: ertbench.Array) -> ertbench.Array:
        """Return the points of the box for those of the cube."""
        points: ertbench.Array = self.run.lower + shares * (self.run.upper - self.run.lower)
        return np.clip(points, self.run.lower, self.run.upper) if self.run.bounded else points

    def ask(self) -> ertbench.Array:
        """Return a generation."""
        self.shares = np.array([self.cma.ask() for _ in range(self.cma.population_size)])
        return self.scaled(self.shares)

    def tell(self, _points: ertbench.Array, values: ertbench.Array) -> None:
        """Update the distribution."""
        self.hopeless = not np.isfinite(values).any()
        self.cma.tell(list(zip(self.shares, values)))
        # Under noise, the centre of the better half is a sounder answer than the luckiest point.
        self.run.recommend(self.scaled(self.shares[np.argsort(values)[:len(values) // 2]].mean(axis=0)))

    def stop(self) -> str:
        """Return why the run is over, or nothing."""
        return "no finite value" if self.hopeless else "converged" if self.cma.should_stop() else ""


if __name__ == "__main__":
    ertbench.serve(ertbench.Algorithm(
        "cmaes-py", ask_tell=Strategy, version=cmaes.__version__, min_dim=2,
        description="CMA-ES from the package cmaes",
        params=[ertbench.Param("sigma", 0.2, low=1e-9, high=1, doc="the first step, as a share of the box")],
    ))
