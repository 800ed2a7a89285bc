"""Compose the configs, and write down what each stage will read: settings, code and libraries."""

import sys
from pathlib import Path

from harlab.config.compose import CONF, compose_for_stage, read_params
from harlab.config.schema import Experiment
from harlab.datasets.sources import Folder
from harlab.errors import one_line_errors
from harlab.jobs.job import Job
from harlab.jobs.plans import warn_of_unwatched_code, write_lock, write_plan
from harlab.stages import graph
from harlab.stages.paths import PIPELINE_FILE, PLAN, RECORDINGS
from harlab.workspace.edits import uncommitted_edits


def stages() -> dict[str, Job]:
    experiment = compose_for_stage()
    _warn_of_unwatched_folders(experiment)
    models = {name: compose_for_stage(f"model={name}") for name in read_params()["models"]}
    return graph.pipeline(experiment, models)


def _warn_of_unwatched_folders(experiment: Experiment) -> None:
    for source in (dataset.source for dataset in experiment.dataset.values()):
        if isinstance(source, Folder) and not _is_within(source.folder, RECORDINGS):
            print(
                f"harlab: DVC will not notice changes in {source.folder}; move it into "
                f"{RECORDINGS}/, or add it to the deps of the stage `plan`",
                file=sys.stderr,
            )


def _is_within(path: Path, folder: Path) -> bool:
    return path.absolute().is_relative_to(folder.absolute())


if __name__ == "__main__":
    with one_line_errors():
        jobs = stages()
        warn_of_unwatched_code(jobs, PIPELINE_FILE)
        digests = write_plan(jobs, PLAN, "harlab.stages.entry")
        write_lock(digests, PIPELINE_FILE, edits=uncommitted_edits(CONF))
