"""The train stage's work for five seeds of a three-epoch hybrid, on one core and on two."""

import os
import tempfile
from pathlib import Path

from benchmarks.measure import best_seconds, record
from harlab.experiments.preparation import Preparation
from harlab.experiments.run import training_of
from harlab.pipeline.compose import compose


def main() -> None:
    experiment = compose(["model=hybrid", "model.epochs=3"])
    training = training_of(experiment, "hybrid", Preparation(experiment))
    cores = sorted(os.sched_getaffinity(0))
    training.check()  # Imports Lightning, before the clock starts.

    def train_on(count: int) -> None:
        os.sched_setaffinity(0, cores[:count])
        with tempfile.TemporaryDirectory() as scratch:
            training.write_fits(Path(scratch), None)

    seconds = best_seconds({"two": lambda: train_on(2), "one": lambda: train_on(1)}, rounds=1)
    record(
        "seeds",
        [
            ("one core, seconds", seconds["one"], ""),
            ("two cores, seconds", seconds["two"], ""),
            ("two cores / one core", seconds["two"] / seconds["one"], "<= 0.6"),
        ],
    )


if __name__ == "__main__":
    main()
