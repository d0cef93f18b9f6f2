"""Tunes the heuristic of study.py with Optuna, and tests it on other instances.

`pip install optuna`, and then `python examples/tune_with_optuna.py`.
"""

from statistics import mean

import optuna
from study import noisy_greedy

import throughput_lab as tl

# The optima are proved once. Every trial is scored against them.
TRAINING = [tl.generate("mixed", n=40, c=4, seed=seed) for seed in range(8)]
BOUNDS = [tl.solve(instance).upper_bound or 1 for instance in TRAINING]


def mean_ratio(trial: optuna.Trial) -> float:
    settings = {
        "tries": trial.suggest_int("tries", 1, 10),
        "noise": trial.suggest_float("noise", 0.01, 3, log=True),
    }
    return mean(
        tl.solve(instance, algorithm=noisy_greedy, settings=settings, seed=seed).throughput / bound
        for instance, bound in zip(TRAINING, BOUNDS, strict=True)
        for seed in range(2)
    )


optuna.logging.set_verbosity(optuna.logging.WARNING)
search = optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=0))
search.optimize(mean_ratio, n_trials=20)
print("chosen:", search.best_params)

# The best trial's score is too good, as it was picked for that. Report the result on fresh instances.
tuned = tl.Algorithm(noisy_greedy, settings=search.best_params)
study = tl.sweep(
    "tuned",
    families="mixed",
    n=40,
    c=4,
    seeds=12,
    algorithms=["earliest-finish", "exact"],
    own={"tuned": tuned},
    repeats=3,
)
print(study)
