"""The figures of a table of answered seconds: accuracy, calibration and minutes."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from harlab.studies.days import NO_ANSWER

PLACE = ["dataset", "placement"]
_CONFIDENCE_BINS = 10
# Of a normal distribution, 95% lie within this many deviations.
AGREEMENT = 1.96


def by_person(seconds: pd.DataFrame, classes: Sequence[str]) -> pd.DataFrame:
    """True and reported minutes, for each place, person and class."""
    tables = [
        pd.DataFrame(
            {
                "true_minutes": seconds["true_class"] == name,
                "minutes": seconds["said_class"] == name,
            }
        )
        .groupby([seconds[column] for column in (*PLACE, "person")])
        .sum()
        .div(60)
        .assign(**{"class": name})
        for name in classes
    ]
    table = pd.concat(tables).set_index("class", append=True).reset_index()
    table = table.sort_values([*PLACE, "person"], kind="stable")
    return table.assign(error_minutes=table["minutes"] - table["true_minutes"])


def figures(seconds: pd.DataFrame, classes: Sequence[str]) -> pd.DataFrame:
    """A row for each place and measure."""
    rows = [
        (*place, measure, value)
        for place, own in seconds.groupby(PLACE)
        for measure, value in _figures(own, classes)
    ]
    return pd.DataFrame(rows, columns=[*PLACE, "measure", "value"])


def calibration_error(confidence: pd.Series, is_right: pd.Series) -> float:
    """The expected one: how far accuracy is from confidence, over bins of equal width."""
    bins = np.minimum(confidence * _CONFIDENCE_BINS // 1, _CONFIDENCE_BINS - 1)
    return float((confidence - is_right).groupby(bins).sum().abs().sum() / confidence.count())


def _figures(seconds: pd.DataFrame, classes: Sequence[str]) -> Iterator[tuple[str, float]]:
    is_right = seconds["said_class"] == seconds["true_class"]
    yield "people", seconds["person"].nunique()
    yield "accuracy", is_right.mean()
    if "confidence" in seconds:
        yield "calibration_error", calibration_error(seconds["confidence"], is_right)
    has_activities = (seconds["said_activity"] != NO_ANSWER).any()
    for activity, own in seconds.groupby("activity"):
        yield f"{activity} class_recall", is_right[own.index].mean()
        if has_activities:
            yield f"{activity} recall", (own["said_activity"] == activity).mean()
    for name, people in by_person(seconds, classes).groupby("class", sort=False):
        errors = people["error_minutes"]
        yield f"{name} true_minutes", people["true_minutes"].sum()
        yield f"{name} minutes", people["minutes"].sum()
        yield f"{name} mean_error_minutes", errors.mean()
        yield f"{name} mean_absolute_error_minutes", errors.abs().mean()
        if len(errors) > 1:
            yield f"{name} agreement_minutes", AGREEMENT * errors.std()
