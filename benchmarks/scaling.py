"""Preparation and one epoch on WISDM, and on WISDM read ten times over as other people."""

import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.measure import record
from harlab.datasets import wisdm
from harlab.datasets.trial import Tally, Trial
from harlab.experiments.preparation import Preparation
from harlab.experiments.run import Run
from harlab.pipeline import targets
from harlab.pipeline.compose import compose


def read_repeatedly(source: Path, tally: Tally, times: int) -> Iterator[Trial]:
    for repeat in range(times):
        for recording in wisdm.read(source, tally):
            # The same samples under two people would be refused.
            values = recording.values + repeat / 1000
            yield replace(recording, subject=f"{recording.subject}-{repeat}", values=values)


def work(times: str) -> None:
    """Print the seconds and the peak megabytes that the work takes, imports left out."""
    reader = "dataset.wisdm.reader"
    repeated = [f"{reader}._target_=benchmarks.scaling.read_repeatedly", f"+{reader}.times={times}"]
    experiment = compose(
        ["dataset=[wisdm]", "model=hybrid", "model.epochs=1", "seeds=[0]", *repeated]
    )
    targets.build("model", experiment.model)
    started, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    with tempfile.TemporaryDirectory() as scratch:
        data = Preparation(experiment, Path(scratch))
        assert data.features.exists()
        Run.of(experiment, "hybrid", data).write(Path(scratch) / "result")
    grown = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    print(time.perf_counter() - started, grown / 1000)


def main() -> None:
    command = [sys.executable, "-m", "benchmarks.scaling"]
    (seconds, megabytes), (seconds_10, megabytes_10) = (
        map(float, subprocess.check_output([*command, times]).split()[-2:]) for times in ("1", "10")
    )
    record(
        "scaling",
        [
            ("once, seconds", seconds, ""),
            ("ten times, seconds", seconds_10, ""),
            ("once, MB", megabytes, ""),
            ("ten times, MB", megabytes_10, ""),
            ("time, ten times / once", seconds_10 / seconds, "<= 12"),
            ("memory, ten times / once", megabytes_10 / megabytes, "<= 10"),
        ],
    )


if __name__ == "__main__":
    work(sys.argv[1]) if sys.argv[1:] else main()
