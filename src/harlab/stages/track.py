"""Log whatever MLflow lacks of the pipeline's results, and register the exported winner."""

from collections.abc import Iterable

from harlab.conventions import MODEL_FILE
from harlab.paths import EXPORT, MLFLOW_STORE, MODELS, is_in_a_copy
from harlab.results import RESULT_FILE, Result
from harlab.stages.entry import stage
from harlab.storage import write_json
from harlab.tracking.store import PIPELINE, log, register


def track_pipeline(models: Iterable[str]) -> list[Result]:
    folders = (MODELS / name for name in models)
    results = [Result.load(folder) for folder in folders if (folder / RESULT_FILE).exists()]
    for result in results:
        log(result, PIPELINE)
    # An experiment in a copy is not the workspace's winner, unless it is applied.
    if (EXPORT / MODEL_FILE).exists() and not is_in_a_copy():
        register(EXPORT, results)
    return results


if __name__ == "__main__":
    with stage("track") as settings:
        keys = {each.name: each.key for each in track_pipeline(settings["models"])}
        # The receipt lies inside the store, so that deleting the store makes DVC refill it.
        write_json(MLFLOW_STORE / "receipt.json", keys)
