"""Stamp one model's fits with their METs, smoothing settings, credits and commit."""

import sys
from pathlib import Path
from typing import Any

from harlab.errors import one_line_errors
from harlab.export.package import write_result
from harlab.paths import FITS, MODELS, RESAMPLED, SOURCE_FILE, SPLITS, WINDOWS
from harlab.pipeline.dependencies import digests, outside_of
from harlab.pipeline.fine_tuning import inheritance, seen_before
from harlab.pipeline.git import WorkingTree
from harlab.pipeline.own_code import OwnCode
from harlab.results import SOURCE_FOLDER
from harlab.stages.entry import section
from harlab.storage import atomic_folder, read_json, short_digest, write_bytes, write_json
from harlab.windows.splits import Splits
from harlab.windows.window_set import WindowSet

# In a result's folder: how each data set was read, and a digest of each file that its config names.
INPUTS_FILE = "inputs.json"


def sources_of(resampled: dict[str, Path], credits: dict[str, dict[str, str]]) -> dict[str, Any]:
    """Each data set's checksum, credit and cohort, and whether it is simulated."""
    return {name: read_json(path / SOURCE_FILE) | credits[name] for name, path in resampled.items()}


def pipeline_sources(credits: dict[str, dict[str, str]]) -> dict[str, Any]:
    return sources_of({name: RESAMPLED / name for name in credits}, credits)


def build(
    folder: Path,
    fits: Path,
    windows: Path,
    splits: Path,
    sources: dict[str, Any],
    name: str,
    tree: WorkingTree,
    config: dict[str, Any],
    datasets: dict[str, dict[str, Any]],
) -> None:
    readers = [each["reader"] for each in datasets.values()]
    model, code = config["model"], OwnCode.of([config, readers])
    started_from, inherited = (
        inheritance(str(model["origin"])) if "origin_sha256" in model else ({}, {})
    )
    result = write_result(
        folder,
        fits,
        name,
        config,
        WindowSet.load(windows),
        Splits.load(splits),
        sources,
        started_from,
        tree.commit,
        tree.is_dirty(code.modules),
        inherited,
        short_digest(digests(code)),
        seen_before(model, config["choices"]["model"]),
    )
    if result.leak:
        print(f"{name} is marked leaky: {result.leak}.", flush=True)
    files = outside_of(config).get("files", {})
    write_json(folder / INPUTS_FILE, {"datasets": datasets, "files": files})
    for path, content in (tree.changes | code.modules).items():
        write_bytes(folder / SOURCE_FOLDER / path, content)


def package_model(folder: Path, name: str) -> None:
    """Write the result of one of the pipeline's models."""
    settings = section("package")
    settings["config"] = section("train", name) | settings["config"]
    settings["config"]["choices"]["model"] = name
    sources = pipeline_sources(settings.pop("credits"))
    build(folder, FITS / name, WINDOWS, SPLITS, sources, name, WorkingTree.now(), **settings)


if __name__ == "__main__":
    with one_line_errors(), atomic_folder(MODELS / sys.argv[1]) as folder:
        package_model(folder, sys.argv[1])
