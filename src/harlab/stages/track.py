"""Log whatever MLflow lacks of the pipeline's results, and register the exported winner."""

from harlab.config.compose import read_params
from harlab.errors import one_line_errors
from harlab.results import RESULT_FILE, Result
from harlab.stages.paths import EXPORT, MODELS
from harlab.storage import write_json
from harlab.tracking.store import PIPELINE, STORE, log, register


def track_pipeline() -> list[Result]:
    folders = [MODELS / name for name in read_params()["models"]]
    results = [Result.load(folder) for folder in folders if (folder / RESULT_FILE).exists()]
    for result in results:
        log(result, PIPELINE)
    if EXPORT.exists():
        register(EXPORT, results)
    return results


if __name__ == "__main__":
    with one_line_errors():
        # The receipt lies inside the store, so that deleting the store makes DVC refill it.
        write_json(STORE / "receipt.json", {each.name: each.key for each in track_pipeline()})
