"""Log whatever MLflow lacks of the pipeline's results, and register the exported winner."""

from collections.abc import Iterable
from pathlib import Path

from harlab.conventions import MODEL_FILE
from harlab.paths import is_in_a_copy
from harlab.results import RESULT_FILE, Result
from harlab.stages import entry
from harlab.storage import write_json
from harlab.tracking.store import PIPELINE, log, register


def track_pipeline(models: Iterable[Path], export: Path) -> list[Result]:
    results = [Result.load(folder) for folder in models if (folder / RESULT_FILE).exists()]
    for result in results:
        log(result, PIPELINE)
    # An experiment in a copy is not the workspace's winner, unless it is applied.
    if (export / MODEL_FILE).exists() and not is_in_a_copy():
        register(export, results)
    return results


def build(folder: Path, models: dict[str, Path], export: Path) -> None:
    results = track_pipeline(models.values(), export)
    # The receipt lies inside the store, so that deleting the store makes DVC refill it.
    write_json(folder / "receipt.json", {each.name: each.key for each in results})


if __name__ == "__main__":
    entry.main("track")
