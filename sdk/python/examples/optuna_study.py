#!/usr/bin/env python3
"""Optuna's samplers as an ertbench plugin. They take milliseconds for a point, so keep the budget small."""

import optuna

import ertbench


def minimize(f: ertbench.Objective, run: ertbench.Run) -> None:
    """Run one study."""

    def objective(trial: optuna.Trial) -> float:
        return f([trial.suggest_float(f"x{i}", low, high) for i, (low, high) in enumerate(run.bounds)])

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    samplers = {"tpe": optuna.samplers.TPESampler, "random": optuna.samplers.RandomSampler}
    study = optuna.create_study(sampler=samplers[run.params["sampler"]](seed=run.seed))
    study.optimize(objective, n_trials=run.budget)


if __name__ == "__main__":
    ertbench.serve(ertbench.Algorithm(
        "optuna", minimize=minimize, version=optuna.__version__, description="An Optuna study",
        params=[ertbench.Param("sampler", "tpe", choices=["tpe", "random"], doc="how points are chosen")],
    ))
