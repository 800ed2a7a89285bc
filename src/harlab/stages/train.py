"""Train one model on every fold, unless the store of fits has them."""

import shutil
from pathlib import Path
from typing import Any

from harlab.paths import PLAN
from harlab.pipeline.fits import Fit, fits_of, make_fits
from harlab.pipeline.jobs import Job
from harlab.pipeline.plans import PLAN_FILE
from harlab.results import seed_folder
from harlab.stages import entry
from harlab.storage import read_json


def build(folder: Path, name: str, workers: int | None, **arguments: Any) -> None:
    inputs = {key: value for key, value in arguments.items() if isinstance(value, Path)}
    settings = {key: value for key, value in arguments.items() if key not in inputs}
    fits = Fit.each_fold(name, settings, inputs)
    make_fits(fits, workers)
    for fit in fits:
        shutil.copytree(fit.folder, seed_folder(folder, fit.seed))


def _train_with_progress(job: Job) -> None:
    """Train first, so that progress is shown over all the models of the pipeline."""
    if job.is_fit:
        planned = map(Job.model_validate, read_json(PLAN / PLAN_FILE).values())
        whole_run = [fit for each in planned if each.is_fit for fit in fits_of(each)]
        make_fits(fits_of(job), job.hints["workers"], whole_run)


if __name__ == "__main__":
    entry.main("train", first=_train_with_progress)
