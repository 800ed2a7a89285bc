"""Check and bundle the file that was fitted on everyone."""

from pathlib import Path

from harlab.evaluation.bundle import write_bundle
from harlab.results import Result
from harlab.windows.window_set import WindowSet


def build(folder: Path, everyone: Path, windows: Path) -> None:
    write_bundle(Result.load(everyone), WindowSet.load(windows), False, folder)
