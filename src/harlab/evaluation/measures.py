"""The metrics that a comparison can be made in, as functions of each person's counts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from harlab.evaluation import metrics, statistics


def _class_counts(predictions: pd.DataFrame, classes: Sequence[str]) -> pd.DataFrame:
    return metrics.counts_by_person(predictions, len(classes))


def _people_by_class(counts: np.ndarray) -> np.ndarray:
    """The effective number of people, which falls if a class is rare or few people have it."""
    true = np.split(counts[..., :-1], 3, axis=-1)[1].max(-2)
    windows, people = true.sum(0), len(counts)
    evenness = windows**2 / np.where(windows > 0, people * (true**2).sum(0), 1)
    worth = np.clip(windows * evenness**2 / statistics.WINDOWS_A_PERSON, 1 / people, people)
    return 1 / np.average(1 / worth, axis=-1, weights=windows > 0)


def _half_the_people(counts: np.ndarray) -> float:
    """Chance adds to every bin's gap, so few people overstate the calibration error."""
    return len(counts) / 2


@dataclass(frozen=True)
class Measure:
    """The mean score of some parts: a model's repeats, and if `by_fold` the folds of each."""

    title: str
    of_sums: Callable[[np.ndarray], np.ndarray]
    worth: statistics.Worth = len
    count: Callable[[pd.DataFrame, Sequence[str]], pd.DataFrame] = _class_counts
    by_fold: bool = False
    # 1 if higher is better, and -1 if lower is.
    sign: int = 1
    # What a caption says of it.
    note: str = ""

    def counts(self, repeats: Sequence[pd.DataFrame], classes: Sequence[str]) -> np.ndarray:
        """`[person, part, column]`, with the people sorted."""
        people = sorted({person for each in repeats for person in each["person"].unique()})
        if self.by_fold:
            repeats = [fold for each in repeats for _, fold in each.groupby("fold")]
        parts = [self.count(each, classes).reindex(people, fill_value=0) for each in repeats]
        return np.stack(parts, axis=1)

    def __call__(self, sums: np.ndarray) -> np.ndarray:
        """A part with none of these people does not count."""
        return np.average(self.of_sums(sums), axis=-1, weights=sums[..., -1] > 0)

    def interval(self, counts: np.ndarray) -> statistics.Interval:
        return statistics.score_interval(counts, self, self.worth)

    def difference(self, counts: np.ndarray, baseline: np.ndarray) -> statistics.Interval:
        return statistics.difference_interval(counts, baseline, self, self.worth)

    def p_value(self, counts: np.ndarray, baseline: np.ndarray) -> float:
        """Swapping takes as many parts on both sides, and copies of them keep the mean."""
        parts = math.lcm(counts.shape[1], baseline.shape[1])
        one, other = (np.tile(each, (1, parts // each.shape[1], 1)) for each in (counts, baseline))
        return statistics.paired_p_value(one, other, self)

    def of_each(self, repeats: Sequence[pd.DataFrame], classes: Sequence[str]) -> pd.Series:
        return pd.Series([self(self.counts([each], classes).sum(0)) for each in repeats])


MEASURES = {
    "accuracy": Measure("Accuracy", metrics.FROM_COUNTS["accuracy"]),
    "macro_f1": Measure("Macro-F1", metrics.FROM_COUNTS["macro_f1"], _people_by_class),
    "f1": Measure("Weighted F1", metrics.FROM_COUNTS["f1"]),
    "balanced_accuracy": Measure(
        "Balanced accuracy", metrics.FROM_COUNTS["balanced_accuracy"], _people_by_class
    ),
    "fold_macro_f1": Measure(
        "Fold macro-F1",
        metrics.FROM_COUNTS["macro_f1"],
        _people_by_class,
        by_fold=True,
        note="Fold macro-F1 is the mean over folds, each over the classes that it has.",
    ),
    "arena_f1": Measure(
        "Arena F1",
        metrics.f1_of_all_classes,
        _people_by_class,
        by_fold=True,
        note="Arena F1 is the mean F1 over folds and all classes; a class that a fold lacks is 0.",
    ),
    "calibration_error": Measure(
        "Calibration error",
        metrics.calibration_error_of_sums,
        _half_the_people,
        metrics.confidence_by_person,
        sign=-1,
        note="Calibration error is the expected one, over ten bins of confidence; lower is better.",
    ),
}
