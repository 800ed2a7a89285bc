"""A pipeline's plan on disk: what each stage will read and run, and a digest of it for DVC."""

import math
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from harlab.errors import HarlabError
from harlab.paths import PACKAGE
from harlab.pipeline.jobs import Job
from harlab.storage import atomic_folder, read_json, short_digest, write_json, write_text

PLAN_FILE = "planned.json"
# Beside each dvc.lock.
LOCK_FILE = "plan.lock"
LOCK_HEADER = """\
# Written by the stage `plan`: a stage reruns when its digest here changes. A digest is a key with
# nothing under it, as DVC would give any value a column of `dvc exp show`.
"""


def write_plan(folder: Path, planned: dict[str, Any], fingerprints: Mapping[str, Any]) -> None:
    """Stages run from `planned`. Each stage's fingerprint is there for people to read."""
    with atomic_folder(folder) as scratch:
        write_json(scratch / PLAN_FILE, planned)
        for name, fingerprint in fingerprints.items():
            write_json(scratch / f"{name}.json", fingerprint)


def read_plan(folder: Path, name: str) -> Any:
    planned = read_json(folder / PLAN_FILE)
    if name not in planned:
        raise HarlabError(f"{folder} has no {name}; choose from {', '.join(planned)}")
    return planned[name]


def write_lock(fingerprints: Mapping[str, Any], pipeline: Path, **shown: str) -> None:
    """Each of `shown` that is not empty becomes a column of `dvc exp show`."""
    content: dict[str, Any] = {name: text for name, text in shown.items() if text}
    for name, fingerprint in fingerprints.items():
        place = content
        for key in [*name.split("."), short_digest(fingerprint)]:  # DVC takes a dot for a level.
            place = place.setdefault(key, {})
    lines = yaml.safe_dump(content, sort_keys=False, width=math.inf)
    write_text(pipeline.with_name(LOCK_FILE), LOCK_HEADER + lines)


def warn_of_unwatched_code(jobs: Iterable[Job], pipeline: Path) -> None:
    """DVC makes a plan again only when one of its deps changes, so own modules must be deps."""
    listed = yaml.safe_load(pipeline.read_text("utf-8"))["stages"].values()
    deps = {Path(dep) for stage in listed for dep in stage.get("do", stage).get("deps", ())}
    used = {file for job in jobs for each in (job, *job.upstream()) for file in each.code.files}
    for file in sorted(map(Path, used)):
        if file.parts[0] != PACKAGE.name and not deps & {file, *file.parents}:
            print(
                f"harlab: DVC will not notice changes in {file}; add it to the deps of the stage "
                f"`plan` in {pipeline}",
                file=sys.stderr,
            )
