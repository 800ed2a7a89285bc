"""What to tell the user of a fine-tuned model, beside its baselines."""

from collections.abc import Iterator

from harlab.evaluation.metrics import is_correct
from harlab.experiments.run import baseline_results
from harlab.pipeline.fine_tuning import FROM_SCRATCH, ZERO_SHOT
from harlab.results import Result
from harlab.windows.task import Task


def fine_tuning_verdict(result: Result) -> Iterator[str]:
    """Lines that say whether fine-tuning helped, and what its score does not show."""
    if len(baselines := baseline_results(result.folder)) < 2:
        return
    tested = result.all_test_predictions()
    own, zero_shot, scratch = map(_errors, (result, baselines[ZERO_SHOT], baselines[FROM_SCRATCH]))
    yield (
        f"Of {len(tested):,} windows held out, {result.name} gets {own:,} wrong, the untouched "
        f"model {zero_shot:,}, and training from nothing {scratch:,}."
    )
    if own >= zero_shot:
        yield "Fine-tuning did not help here."
    task = Task.of(result.config["task"])
    labels = result.labels or dict(zip(tested["label"], tested["target"], strict=True))
    if task.activities:
        recorded = {task.activity_of(label, "") for label in labels}
    else:
        recorded = set(labels.values())
    names = list(task.activities or result.classes)
    if absent := [name for number, name in enumerate(names) if number not in recorded]:
        yield f"With no recordings of {', '.join(absent)}, it may now know those less well."


def _errors(result: Result) -> int:
    return int((~is_correct(result.all_test_predictions())).sum())
