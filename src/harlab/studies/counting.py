"""Run trainings side by side, and keep the counts of each. A stopped stage repeats none."""

import os
import shutil
from pathlib import Path

from harlab import cache
from harlab.datasets.sources import MIRROR_VARIABLE
from harlab.errors import HarlabError
from harlab.evaluation.parity import check_parity
from harlab.jobs.job import Job
from harlab.jobs.run import provide, run
from harlab.results import Result
from harlab.runtime import Graph
from harlab.storage import short_digest
from harlab.studies.counts import Counts
from harlab.training.parallel import run_seeds
from harlab.windows.window_set import WindowSet


def build(folder: Path, trainings: dict[str, Job]) -> None:
    jobs = list(trainings.values())
    on_cpu = jobs[0].settings["config"]["trainer"].get("accelerator") == "cpu"
    workers = jobs[0].hints["workers"] if on_cpu else 1
    names = list(trainings)

    def count(number: int) -> None:
        skip = shutil.ignore_patterns(cache.MANIFEST_FILE)
        shutil.copytree(_counted(jobs[number]), folder / names[number], ignore=skip)

    run_seeds(count, range(len(jobs)), workers)


def _counted(training: Job) -> Path:
    def count(folder: Path) -> None:
        result = Result.load(run(training))
        Counts.of(result, onnx_difference=_onnx_difference(result, training)).save(folder)

    counting = Job(stage=__name__, output=training.output, parts={"training": training})
    key = short_digest(counting.fingerprint(), os.environ.get(MIRROR_VARIABLE))
    return cache.ensure(cache.CACHE / "counts" / key, count)


def _onnx_difference(result: Result, training: Job) -> float | None:
    """The largest difference in a network's probabilities; None for any other model."""
    if result.parity != "probabilities":
        return None
    windows = WindowSet.load(provide(training.input("windows"))).values
    parity = check_parity(Graph(result.model_file), result, windows, batch_size=256)
    if not parity.passed:
        raise HarlabError(
            f"the ONNX file of {result.name} is off by {parity.max_difference:.2g} in probability"
        )
    return parity.max_difference
