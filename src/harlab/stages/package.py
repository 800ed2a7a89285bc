"""Stamp one model's fits with their METs, smoothing settings, credits and commit."""

from pathlib import Path
from typing import Any

from harlab.export.package import write_result
from harlab.paths import SOURCE_FILE
from harlab.pipeline.git import git_commit
from harlab.stages import entry
from harlab.storage import read_json
from harlab.windows.splits import Splits
from harlab.windows.window_set import WindowSet


def build(
    folder: Path,
    fits: Path,
    windows: Path,
    splits: Path,
    resampled: dict[str, Path],
    name: str,
    config: dict[str, Any],
    credits: dict[str, dict[str, str]],
    started_from: dict[str, Any] | None = None,
) -> None:
    sources = {key: read_json(path / SOURCE_FILE) | credits[key] for key, path in resampled.items()}
    data = WindowSet.load(windows), Splits.load(splits), sources
    write_result(folder, fits, name, config, *data, started_from or {}, git_commit())


if __name__ == "__main__":
    entry.main("package")
