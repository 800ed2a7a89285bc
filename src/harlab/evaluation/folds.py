"""Which of a result's test windows are scored: each once, and only those of trained classes."""

import pandas as pd

from harlab.conventions import TEST, VALIDATION
from harlab.evaluation.tables import some_of
from harlab.results import Result

# The protocols whose folds each leave out a target, and the column that names it.
_TARGET_COLUMNS = {"DatasetFolds": "dataset", "PlacementFolds": "placement"}


def target_column(result: Result) -> str | None:
    protocol = result.config.get("split", {}).get("_target_", "")
    return _TARGET_COLUMNS.get(protocol.rpartition(".")[2])


def targets(result: Result, seed: int) -> str:
    return ", ".join(result.predictions(seed)[target_column(result)].unique())


def repeats(result: Result) -> list[list[int]]:
    """The seeds of each whole pass over the folds that were run. Other seeds are not scored."""
    seeds: dict[int, list[int]] = {}
    for seed in result.seeds:
        seeds.setdefault(seed % result.folds if result.folds else seed, []).append(seed)
    return [list(each) for each in zip(*seeds.values(), strict=False)]


def is_partial(result: Result) -> bool:
    return len(repeats(result)[0]) < (result.folds or 0)


def ran_every_fold(result: Result) -> bool:
    """False if it does not say how many folds its protocol has."""
    return len(repeats(result)[0]) == result.folds


def scored(result: Result, seed: int, condition: str = TEST) -> pd.DataFrame:
    rows = result.predictions(seed, condition).assign(fold=seed)
    return rows[~rows["target"].isin(_untrained(result, seed))]


def pooled(result: Result, seeds: list[int] | None = None) -> pd.DataFrame:
    """The scored windows of one of its `repeats`, by default the first.

    A result that did not record its number of folds may test a window twice even in one.
    """
    tables = [scored(result, seed) for seed in seeds or repeats(result)[0]]
    return pd.concat(tables, ignore_index=True).drop_duplicates("window")


def omissions(result: Result) -> list[str]:
    """A sentence for each thing that is not scored."""
    sentences, runs = [], repeats(result)
    if again := sorted(set(result.seeds).difference(*runs)):
        sentences.append(
            f"Seeds that test a fold again are left out: {some_of([*map(str, again)])}."
        )
    for seed in runs[0]:
        if names := [result.classes[number] for number in _untrained(result, seed)]:
            sentences.append(
                f"Not scored on {targets(result, seed)}, as nothing else has them to train on: "
                f"{some_of(names)}."
            )
    return sentences


def _untrained(result: Result, seed: int) -> list[int]:
    """The classes that only this fold's target has, as far as the result's predictions show."""
    if not (column := target_column(result)):
        return []
    tested = result.predictions(seed)
    known = pd.concat([result.all_test_predictions(), result.predictions(seed, VALIDATION)])
    trained = set(known["target"][~known[column].isin(tested[column].unique())])
    if result.folds == 1 or is_partial(result):
        # Only the validation people show the other sets, and they may lack a rare class.
        trained |= set(tested["target"][tested["target"] == tested["predicted"]])
    return sorted(set(tested["target"]) - trained)
