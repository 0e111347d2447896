"""Write ertbench optimizer plugins in Python.

    import ertbench

    def guess(f: ertbench.Objective, run: ertbench.Run) -> None:
        while True:
            f(run.rng.uniform(run.lower, run.upper))

    if __name__ == "__main__":
        ertbench.serve(ertbench.Algorithm("guess", minimize=guess))

One process holds many runs and steps them in turn. So keep all state in the run, and none in
module variables. Take randomness from run.rng or run.seed, or from numpy.random and random, of which
each run has its own seeded state.
"""

import sys

try:
    from ._algorithm import Algorithm, Array, AskTell, Done, Objective, Param, Run
    from ._server import serve
except ModuleNotFoundError as error:
    _package = {"grpc": "grpcio"}.get(error.name or "", error.name)
    raise ModuleNotFoundError(
        f"the Python package {_package} is missing from {sys.executable}: "
        f"pip install {_package}, or choose another interpreter with --python",
        name=error.name,
    ) from None

__all__ = ["Algorithm", "Array", "AskTell", "Done", "Objective", "Param", "Run", "serve"]
