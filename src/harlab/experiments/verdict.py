"""Whether fine-tuning helped, and what its score does not say, in a few lines."""

from collections.abc import Iterator

from harlab.experiments.run import rival_results
from harlab.results import Result
from harlab.runtime import Graph
from harlab.windows.task import Task


def verdict(result: Result) -> Iterator[str]:
    """Nothing for a result that lacks a rival."""
    if len(rivals := rival_results(result.folder)) < 2:
        return
    tested = result.all_test_predictions()
    own, untouched, afresh = (
        _errors(each) for each in (result, rivals["untouched"], rivals["from_nothing"])
    )
    yield (
        f"Of {len(tested):,} windows held out, {result.name} gets {own:,} wrong, the untouched "
        f"model {untouched:,}, and training from nothing {afresh:,}."
    )
    if own >= untouched:
        yield "Fine-tuning did not help here."
    info = Graph(result.model_file).info
    seen = {each["sha256"] for each in info.provenance["started_from"].get("datasets", {}).values()}
    if again := [name for name in result.config["dataset"] if result.data_hashes[name] in seen]:
        yield f"The origin was trained on {', '.join(again)} too, so it may have seen them."
    task = Task.of(result.config["task"])
    if task.activities:
        recorded = {task.activity_of(label, "") for label in tested["label"].unique()}
    else:
        recorded = set(tested["target"])
    names = list(task.activities or task.classes)
    if absent := [name for number, name in enumerate(names) if number not in recorded]:
        yield f"With no recordings of {', '.join(absent)}, it may now know those less well."


def _errors(result: Result) -> int:
    tested = result.all_test_predictions()
    return int((tested["target"] != tested["predicted"]).sum())
