"""Each model's score on each data set, or on each target that a protocol leaves out."""

from collections.abc import Iterator, Sequence

import pandas as pd

from harlab.errors import HarlabError
from harlab.evaluation import folds
from harlab.evaluation.entries import Entry, common_classes, dataset_of, label_share
from harlab.evaluation.measures import Measure


def score_entries(entries: Sequence[Entry], measure: Measure) -> pd.DataFrame:
    rows = []
    columns: dict[str, list[Entry]] = {}
    for entry in entries:
        result, has_targets = entry.first, bool(folds.target_column(entry.first))
        for dataset, repeats in _by_column(entry):
            columns.setdefault(dataset, []).append(entry)
            scores = measure.of_each(repeats, result.classes)
            rows.append(
                {
                    "dataset": dataset,
                    "model": entry.row,
                    "score": scores.mean(),
                    "leaky": entry.leaky,
                    "deviation": scores.std(),
                    "partial": not has_targets and any(map(folds.is_partial, entry.results)),
                    "line": entry.model,
                    "label_share": label_share(result),
                    "tested": frozenset(repeats[0]["person"].unique()),
                }
            )
    if not rows:
        raise HarlabError(
            "no class was both trained and tested; give a task that joins the sets' labels"
        )
    for each in columns.values():
        if not folds.target_column(each[0].first):
            common_classes(each)
    return pd.DataFrame(rows)


def _by_column(entry: Entry) -> Iterator[tuple[str, list[pd.DataFrame]]]:
    if column := folds.target_column(entry.first):
        for target in entry.repeats[0][column].unique():
            parts = [each[each[column] == target] for each in entry.repeats]
            yield target, [each for each in parts if len(each)]
    else:
        yield dataset_of(entry.first), entry.repeats
