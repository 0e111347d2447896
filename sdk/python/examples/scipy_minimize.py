#!/usr/bin/env python3
"""SciPy's local minimizers as an ertbench plugin. The harness's restarts make them multi-start."""

import numpy as np
import scipy
import scipy.optimize

import ertbench


def minimize(f: ertbench.Objective, run: ertbench.Run) -> object:
    """Descend from a random point."""

    def finite(x: ertbench.Array) -> float:
        # Finite differences of infinite values give NaN, from which no method recovers.
        if not np.isfinite(x).all():
            raise ertbench.Done("diverged")
        return f(x)

    method = run.params["method"]
    options = {
        "L-BFGS-B": {"ftol": 1e-15, "gtol": 1e-10},
        "Nelder-Mead": {"xatol": 1e-11, "fatol": 1e-11},
        "Powell": {"xtol": 1e-11, "ftol": 1e-15},
    }[method]
    with np.errstate(invalid="ignore"):
        return scipy.optimize.minimize(
            finite, run.rng.uniform(run.lower, run.upper), method=method, options=options,
            bounds=run.bounds if run.bounded else None,
        )


if __name__ == "__main__":
    ertbench.serve(ertbench.Algorithm(
        "scipy-minimize", minimize=minimize, version=scipy.__version__,
        description="SciPy's minimize from a random point", citation="Virtanen et al. (2020)",
        params=[ertbench.Param("method", "L-BFGS-B", choices=["L-BFGS-B", "Nelder-Mead", "Powell"],
                               doc="the local search")],
    ))
