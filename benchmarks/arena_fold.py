"""The Arena's first fold of HAPT on one thread: `generalist` against TinierHAR under its recipe."""

import time

import torch

from benchmarks.measure import record
from harlab.experiments.preparation import Preparation
from harlab.experiments.run import training_of
from harlab.pipeline.compose import compose
from harlab.windows.splits import Splits


def fit_seconds(model: str) -> float:
    experiment = compose(["experiment=arena", "dataset=uci_har", f"model={model}"])
    training = training_of(experiment, model, Preparation(experiment))
    learner, fold = training.learner, training.pool.fold(Splits.load(training.splits).of(0))
    started = time.perf_counter()
    learner.fit(fold, 0, experiment.trainer)
    return time.perf_counter() - started


def main() -> None:
    torch.set_num_threads(1)
    ours, peer = fit_seconds("generalist"), fit_seconds("tinierhar")
    record(
        "arena_fold",
        [
            ("generalist, seconds", ours, ""),
            ("TinierHAR, seconds", peer, ""),
            ("generalist / TinierHAR", ours / peer, "<= 0.2"),
        ],
    )


if __name__ == "__main__":
    main()
