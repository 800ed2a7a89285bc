"""Every metric that harlab reports. A table of `predictions` has `target` and `predicted`."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from harlab.conventions import probability_columns

_CONFIDENCE_BINS = 10
# Of a normal distribution, 95% lie within this many standard deviations.
_Z_95 = 1.96


def score(predictions: pd.DataFrame) -> dict[str, float]:
    """Accuracy; precision, recall and F1 weighted by support; macro-F1 over the classes present.

    A class that is predicted but never true adds errors, not a zero, to the macro average.
    """
    by_class = _class_scores(predictions, np.unique(predictions["target"]))
    windows = by_class.pop("windows")
    return {
        "accuracy": accuracy(predictions),
        **{name: float(np.average(each, weights=windows)) for name, each in by_class.items()},
        "macro_f1": float(by_class["f1"].mean()),
    }


def is_correct(predictions: pd.DataFrame) -> pd.Series:
    return predictions["target"] == predictions["predicted"]


def accuracy(predictions: pd.DataFrame) -> float:
    return float(is_correct(predictions).mean())


def accuracy_by(predictions: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """`accuracy` and `windows` for each group. Where a group has one class, that is its recall."""
    groups = predictions.assign(correct=is_correct(predictions)).groupby([*columns])
    return groups["correct"].agg(accuracy="mean", windows="size")


def accuracy_of_counts(counts: pd.DataFrame, *columns: str) -> pd.Series:
    """The accuracy of each group, from rows that each count `windows` and the `correct` ones."""
    sums = counts.groupby([*columns], sort=False)[["correct", "windows"]].sum()
    return sums["correct"] / sums["windows"]


def accuracy_of_sums(sums: np.ndarray) -> np.ndarray:
    """The last axis holds the number of correct windows, and then that of all windows."""
    return sums[..., 0] / sums[..., -1]


def counts_by_person(predictions: pd.DataFrame, classes: int) -> pd.DataFrame:
    """A row for each person: correct, true and predicted windows by class, then the total."""
    true, predicted = (np.eye(classes, dtype=int)[predictions[c]] for c in ("target", "predicted"))
    counts = np.column_stack([true * predicted, true, predicted, true.sum(1)])
    return pd.DataFrame(counts).groupby(predictions["person"].to_numpy()).sum()


def _mean_over_classes(sums: np.ndarray, f1: bool, weighted: bool) -> np.ndarray:
    """The mean F1 or recall of summed `counts_by_person`, over the classes that are present."""
    correct, true, predicted = np.split(sums[..., :-1], 3, axis=-1)
    values = correct / np.maximum((true + predicted) / 2 if f1 else true, 0.5)
    weights = true if weighted else true > 0
    return (values * weights).sum(-1) / np.maximum(weights.sum(-1), 1)


def f1_of_all_classes(sums: np.ndarray) -> np.ndarray:
    """The mean F1 of summed `counts_by_person`, in which a class with no windows scores 0."""
    correct, true, predicted = np.split(sums[..., :-1], 3, axis=-1)
    return (2 * correct / np.maximum(true + predicted, 1)).mean(-1)


FROM_COUNTS = {
    "accuracy": partial(_mean_over_classes, f1=False, weighted=True),
    "macro_f1": partial(_mean_over_classes, f1=True, weighted=False),
    "f1": partial(_mean_over_classes, f1=True, weighted=True),
    "balanced_accuracy": partial(_mean_over_classes, f1=False, weighted=False),
}


def people_won_and_lost(
    accuracies: pd.Series | np.ndarray, baseline: pd.Series | np.ndarray
) -> dict[str, int]:
    lead = (accuracies - baseline).round(12)
    return {"people_won": (lead > 0).sum(), "people_lost": (lead < 0).sum()}


def mean_recall(predictions: pd.DataFrame, by: str = "target") -> float:
    """Balanced accuracy: the mean recall over the classes that are present."""
    return float(accuracy_by(predictions, by)["accuracy"].mean())


def per_class(predictions: pd.DataFrame, labels: Sequence[int] | np.ndarray) -> pd.DataFrame:
    """A class with no windows has no scores."""
    return pd.DataFrame(_class_scores(predictions, np.asarray(labels)))


def _class_scores(predictions: pd.DataFrame, labels: np.ndarray) -> dict[str, np.ndarray]:
    """scikit-learn gives the same, but takes far longer to check its input than this to count."""
    is_true = predictions["target"].to_numpy() == labels[:, None]
    is_predicted = predictions["predicted"].to_numpy() == labels[:, None]
    windows, predicted = is_true.sum(1), is_predicted.sum(1)
    correct = np.where(windows > 0, (is_true & is_predicted).sum(1), np.nan)
    return {
        "precision": correct / np.maximum(predicted, 1),
        "recall": correct / windows,
        "f1": 2 * correct / (windows + predicted),
        "windows": windows,
    }


def confusion(predictions: pd.DataFrame, classes: Sequence[str]) -> pd.DataFrame:
    """Counts of windows, with the true class down and the predicted class across."""
    counts = np.zeros((len(classes), len(classes)), int)
    np.add.at(counts, (predictions["target"], predictions["predicted"]), 1)
    return pd.DataFrame(
        counts, pd.Index(classes, name="actual"), pd.Index(classes, name="predicted")
    )


def kappa(predictions: pd.DataFrame) -> float:
    from sklearn.metrics import cohen_kappa_score  # It is slow to import.

    return float(cohen_kappa_score(predictions["target"], predictions["predicted"]))


def calibration_error(predictions: pd.DataFrame) -> float:
    """The expected calibration error of the column `confidence`, over ten bins of equal width."""
    return float(calibration_error_of_sums(_confidence_gaps(predictions).sum(0)))


def calibration_error_of_sums(sums: np.ndarray) -> np.ndarray:
    return np.abs(sums[..., :-1]).sum(-1) / np.maximum(sums[..., -1], 1)


def confidence_by_person(predictions: pd.DataFrame, classes: Sequence[str]) -> pd.DataFrame:
    """Each person's `_confidence_gaps`. Confidence is the probability of the predicted class."""
    probabilities = predictions[probability_columns(classes)].to_numpy(float)
    confidence = probabilities[np.arange(len(predictions)), predictions["predicted"]]
    gaps = _confidence_gaps(predictions.assign(confidence=confidence))
    return pd.DataFrame(gaps).groupby(predictions["person"].to_numpy()).sum()


def _confidence_gaps(predictions: pd.DataFrame) -> np.ndarray:
    """A row for each window: its confidence less whether it is correct, in its bin; and then 1."""
    confidence = predictions["confidence"].to_numpy(float)
    bins = np.minimum(confidence * _CONFIDENCE_BINS // 1, _CONFIDENCE_BINS - 1)
    is_inside = bins[:, None] == np.arange(_CONFIDENCE_BINS)
    gaps = np.where(is_inside, (confidence - is_correct(predictions).to_numpy())[:, None], 0)
    return np.column_stack([gaps, is_inside.sum(1)])


def limits_of_agreement(errors: pd.Series) -> float:
    """How far Bland and Altman's 95% limits lie to either side of the mean error."""
    return float(_Z_95 * errors.std())


def energy_agreement(bouts: pd.DataFrame) -> dict[str, float]:
    """From `intensity`, `met` and `kcal_per_hour`, each beside its `true_` column."""
    errors, kcal = bouts["met"] - bouts["true_met"], bouts["kcal_per_hour"].sum(min_count=1)
    return {
        "intensity_right": (bouts["intensity"] == bouts["true_intensity"]).mean(),
        "met_error": (errors.abs() / bouts["true_met"]).mean(),
        "met_bias": errors.mean(),
        "met_agreement": limits_of_agreement(errors),
        "kcal_bias": kcal / bouts["true_kcal_per_hour"].sum() - 1,
    }


def pooled_accuracy(correct: np.ndarray, windows: np.ndarray) -> tuple[float, float]:
    """Accuracy from each person's counts, and its standard error when people are drawn."""
    pooled = correct.sum() / windows.sum()
    residuals = (correct - pooled * windows) / windows.mean()
    return pooled, pd.Series(residuals).std() / len(windows) ** 0.5
