"""Compose the configs, and write down what each stage will read: settings, code and libraries."""

import sys
from pathlib import Path

from harlab.compat.workspaces import stages_for
from harlab.datasets.sources import Folder
from harlab.errors import one_line_errors
from harlab.paths import CONF, PIPELINE_FILE, PLAN, RECORDINGS
from harlab.pipeline import graph
from harlab.pipeline.compose import compose_for_stage, read_params
from harlab.pipeline.git import uncommitted_edits
from harlab.pipeline.jobs import Job
from harlab.pipeline.plans import warn_of_unwatched_code, write_lock, write_plan
from harlab.pipeline.schema import Experiment


def stages() -> dict[str, Job]:
    """Each stage's job. An input that is itself a stage becomes a path, for DVC to watch."""
    experiment = compose_for_stage()
    _warn_of_unwatched_folders(experiment)
    models = {name: compose_for_stage(f"model={name}") for name in read_params()["models"]}
    jobs = stages_for(PIPELINE_FILE, graph.pipeline(experiment, models))

    def by_dvc(source: Job) -> Job | Path | None:
        return source.output if source in jobs.values() else source.with_inputs(by_dvc)

    return {name: job.with_inputs(by_dvc) for name, job in jobs.items()}


def _warn_of_unwatched_folders(experiment: Experiment) -> None:
    watched = RECORDINGS.absolute()
    for source in (dataset.source for dataset in experiment.dataset.values()):
        if isinstance(source, Folder) and not source.folder.absolute().is_relative_to(watched):
            print(
                f"harlab: DVC will not notice changes in {source.folder}; move it into "
                f"{RECORDINGS}/, or add it to the deps of the stage `plan`",
                file=sys.stderr,
            )


def main() -> None:
    jobs = stages()
    warn_of_unwatched_code(jobs.values(), PIPELINE_FILE)
    fingerprints = {name: job.fingerprint() for name, job in jobs.items()}
    write_plan(
        PLAN, {name: job.model_dump(mode="json") for name, job in jobs.items()}, fingerprints
    )
    write_lock(fingerprints, PIPELINE_FILE, edits=uncommitted_edits(CONF))


if __name__ == "__main__":
    with one_line_errors():
        main()
