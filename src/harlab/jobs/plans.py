"""A pipeline's jobs on disk: the jobs whole, their fingerprints, and digests for DVC to watch."""

import math
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from harlab.errors import HarlabError
from harlab.jobs.code import PACKAGE, Code
from harlab.jobs.job import Job
from harlab.storage import atomic_folder, read_json, short_digest, write_json, write_text

JOBS_FILE = "jobs.json"
# Beside each dvc.lock.
LOCK_FILE = "plan.lock"
LOCK_HEADER = """\
# Written by the stage `plan`: a stage reruns when its digest here changes. A digest is a key with
# nothing under it, as DVC would give any value a column of `dvc exp show`.
"""


def write_plan(stages: Mapping[str, Job], folder: Path, runner: str) -> dict[str, str]:
    """Return each stage's digest, by its name in DVC. The module `runner` starts every stage.

    An input that is itself a stage is left to DVC.
    """

    def by_dvc(source: Job | Path) -> Job | Path:
        return source.output if isinstance(source, Job) and source in stages.values() else source

    jobs = {name: job.with_inputs(by_dvc) for name, job in stages.items()}
    started_by = {"runner": {"code": Code.of([runner]).files}}
    fingerprints = {name: job.fingerprint() | started_by for name, job in jobs.items()}
    with atomic_folder(folder) as scratch:
        for name, fingerprint in fingerprints.items():
            write_json(scratch / f"{name}.json", fingerprint)
        write_json(scratch / JOBS_FILE, {name: jobs[name].model_dump(mode="json") for name in jobs})
    return {name: short_digest(fingerprint) for name, fingerprint in fingerprints.items()}


def write_lock(digests: Mapping[str, str], pipeline: Path, **shown: str) -> None:
    """Each of `shown` that is not empty becomes a column of `dvc exp show`."""
    content: dict[str, Any] = {name: text for name, text in shown.items() if text}
    for name, digest in digests.items():
        place = content
        for key in [*name.split("."), digest]:  # DVC takes a dot for a level.
            place = place.setdefault(key, {})
    lines = yaml.safe_dump(content, sort_keys=False, width=math.inf)
    write_text(pipeline.with_name(LOCK_FILE), LOCK_HEADER + lines)


def planned_job(folder: Path, name: str) -> Job:
    jobs = read_json(folder / JOBS_FILE)
    if name not in jobs:
        raise HarlabError(f"{folder} has no stage {name}; choose from {', '.join(jobs)}")
    return Job.model_validate(jobs[name])


def warn_of_unwatched_code(stages: Mapping[str, Job], pipeline: Path) -> None:
    """A plan is made again only when one of its deps changes."""
    listed = yaml.safe_load(pipeline.read_text("utf-8"))["stages"].values()
    deps = {Path(dep) for stage in listed for dep in stage.get("do", stage).get("deps", ())}
    used = {Path(file) for job in stages.values() for file in job.code.files}
    for file in sorted(used):
        if file.parts[0] != PACKAGE.name and not deps & {file, *file.parents}:
            print(
                f"harlab: DVC will not notice changes in {file}; add it to the deps of the stage "
                f"`plan` in {pipeline}",
                file=sys.stderr,
            )
