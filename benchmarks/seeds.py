"""The train stage's work for five seeds of a three-epoch hybrid, on one core and on two."""

import os
import shutil

from benchmarks.measure import best_seconds, record
from harlab.pipeline.compose import compose
from harlab.pipeline.fits import fits_of, make_fits
from harlab.pipeline.graph import result_job


def main() -> None:
    experiment = compose(["model=hybrid", "model.epochs=3"])
    fits = fits_of(result_job(experiment, "hybrid").input("fits"))
    cores = sorted(os.sched_getaffinity(0))
    fits[0].learner()  # Imports Lightning, before the clock starts.

    def train_on(count: int) -> None:
        os.sched_setaffinity(0, cores[:count])
        for fit in fits:
            shutil.rmtree(fit.folder, ignore_errors=True)
        make_fits(fits, None)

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
