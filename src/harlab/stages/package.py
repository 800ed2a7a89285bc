"""Stamp one model's fits with their METs, smoothing settings, credits and commit."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from harlab.export.package import write_result
from harlab.paths import SOURCE_FILE
from harlab.pipeline.code import own_modules
from harlab.pipeline.git import WorkingTree
from harlab.results import SOURCE_FOLDER
from harlab.stages import entry
from harlab.storage import read_json, write_bytes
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
    targets: Sequence[str] = (),
    started_from: dict[str, Any] | None = None,
    inherited: dict[str, Any] | None = None,
    tree: WorkingTree | None = None,
) -> None:
    sources = {key: read_json(path / SOURCE_FILE) | credits[key] for key, path in resampled.items()}
    data = WindowSet.load(windows), Splits.load(splits), sources
    tree, modules = tree or WorkingTree.now(), own_modules(targets)
    git = tree.commit, tree.is_dirty(modules)
    write_result(folder, fits, name, config, *data, started_from or {}, *git, inherited or {})
    for path, content in (tree.changes | modules).items():
        write_bytes(folder / SOURCE_FOLDER / path, content)


if __name__ == "__main__":
    entry.main("package")
