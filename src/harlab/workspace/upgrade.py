"""Bring a workspace's pipelines to today's form."""

import sys
from pathlib import Path

from harlab.jobs.plans import LOCK_FILE
from harlab.storage import text_digest, write_text

# Each dvc.yaml as an older `harlab init` wrote it: with no plans, and then with no plan.lock.
_UNEDITED = {
    "pipeline": ("7f90fd7e406a8ba6", "210a2dd7dd47c9f2"),
    "ablation": ("5e3f6cfbac8a53cb", "21513d6f52e03c52"),
    "placements": ("e3ff9d3efff92e5b",),
    "recipes": ("f7fc178abaabee74",),
    "replication": ("74a25ae3e2ab81d0", "b2e75838758efca0"),
    "smoothing": ("28ea5c46c951f5c2", "1332b03d50266bf2"),
    "steps": ("b3658d4e799f80a6",),
    "transfer": ("e8e7d744a9c960b6", "a21d97de66237b44"),
}
_OLD_COUNTS = "reports/counts"


def upgrade_pipeline(file: Path, current: str) -> None:
    """Replace the file with `current`, unless that would lose an edit of the user's."""
    if any(text_digest(file) in digests for digests in _UNEDITED.values()):
        before = counts_folder(file)
        write_text(file, current)
        if before.exists() and not counts_folder(file).exists():
            before.rename(counts_folder(file))
    elif LOCK_FILE not in file.read_text("utf-8"):
        offer = file.with_name(f"{file.name}.new")
        write_text(offer, current)
        print(
            f"harlab: {file} has your edits, so it is kept; carry them over to {offer}, "
            "and put that in its place",
            file=sys.stderr,
        )


def counts_folder(pipeline: Path) -> Path:
    """Where a study's dvc.yaml expects its counts."""
    if pipeline.exists() and _OLD_COUNTS in pipeline.read_text("utf-8"):
        return pipeline.parents[2] / _OLD_COUNTS / pipeline.parent.name
    return pipeline.with_name("counts")
