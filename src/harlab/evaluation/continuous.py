"""Scores of continuous recordings, for each moment and for events. See docs/continuous.md.

A table of `pieces` has a row for each stretch of scored time with one `target` and one
`predicted` class, in the order of time within each recording.
"""

import numpy as np
import pandas as pd

from harlab.results import Result
from harlab.windows.task import Task
from harlab.windows.window_set import NO_CLASS

SCORES = ["sample_accuracy", "sample_macro_f1", "event_f1", "false_minutes", "background_minutes"]
EVENT_OVERLAP = 0.5
_RECORDING = ["dataset", "recording", "person"]
# Times that are this many seconds apart differ only by rounding.
_ROUNDING = 1e-5


def seed_scores(result: Result, seed: int) -> dict[str, float]:
    """Empty unless the fold tests continuous recordings."""
    if (pieces := _pieces_of(result, seed)) is None:
        return {}
    task = Task.of(result.config["task"])
    name = task.class_by_activity.get(task.background or "", task.background)
    return score(pieces, result.classes.index(name) if name else None)


def timelines(result: Result) -> pd.DataFrame:
    """The pieces of one recording: of the first fold that has any, that with the most bouts."""
    for seed in result.seeds:
        if (pieces := _pieces_of(result, seed)) is not None:
            bouts = _runs(pieces, "target").groupby(pieces["recording"]).nunique()
            own = pieces[pieces["recording"] == bouts.idxmax()]
            runs = own.groupby(_runs(own, "target", "predicted"))
            return runs.first().assign(end=runs["end"].last())
    return pd.DataFrame()


def aligned(timeline: pd.DataFrame, predictions: pd.DataFrame, seconds: float) -> pd.DataFrame:
    """The pieces of the recordings that have predictions, from windows of so many `seconds`.

    A moment takes the prediction of the window whose centre is nearest, if that covers it.
    """
    tables, bouts_of = [], timeline.groupby(_RECORDING).indices
    for key, windows in predictions.sort_values("start").groupby(_RECORDING):
        if key not in bouts_of:
            continue
        bouts = timeline.iloc[bouts_of[key]].sort_values("start")
        starts = windows["start"].to_numpy()
        borders = (starts[1:] + starts[:-1] + seconds) / 2
        spans = windows.assign(
            start=np.maximum(starts, np.r_[-np.inf, borders]),
            end=np.minimum(starts + seconds, np.r_[borders, np.inf]),
        )
        edges = np.unique(np.vstack([each[["start", "end"]] for each in (bouts, spans)]))
        middles = (edges[1:] + edges[:-1]) / 2
        table = pd.DataFrame({"recording": ", ".join(key), "start": edges[:-1]})
        table["end"], table["target"] = edges[1:], _at(middles, bouts, "target")
        table["predicted"] = _at(middles, spans, "predicted")
        tables.append(table[(table["target"] != NO_CLASS) & (np.diff(edges) > _ROUNDING)])
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()


def score(pieces: pd.DataFrame, background: int | None) -> dict[str, float]:
    """Macro-F1 is over the classes that are present, as it is for windows."""
    seconds, true, predicted = pieces["end"] - pieces["start"], pieces.target, pieces.predicted
    right, total = seconds.where(true == predicted, 0), seconds.groupby(true).sum()
    called = seconds.groupby(predicted).sum().reindex(total.index, fill_value=0)
    scores = {
        "sample_accuracy": right.sum() / seconds.sum(),
        "sample_macro_f1": (2 * right.groupby(true).sum() / (total + called)).mean(),
        "event_f1": _event_f1(pieces.assign(seconds=seconds), background),
    }
    if background is not None:
        minutes = seconds.where(true == background, 0) / 60
        scores["false_minutes"] = minutes[~predicted.isin([background, NO_CLASS])].sum()
        scores["background_minutes"] = minutes.sum()
    return {name: float(value) for name, value in scores.items()}


def _event_f1(pieces: pd.DataFrame, background: int | None) -> float:
    """The segmental F1 of Lea et al. (2017), in which a true event can be hit only once."""
    true, called = (
        _runs(pieces, column).mask(pieces[column].isin([background, NO_CLASS]))
        for column in ("target", "predicted")
    )
    seconds, events = pieces["seconds"], true.nunique() + called.nunique()
    shared = seconds.groupby([true, called]).transform("sum")
    union = sum(seconds.groupby(each).transform("sum") for each in (true, called)) - shared
    is_hit = (pieces.target == pieces.predicted) & (shared >= EVENT_OVERLAP * union - _ROUNDING)
    return 2 * true[is_hit].nunique() / events if events else np.nan


def _pieces_of(result: Result, seed: int) -> pd.DataFrame | None:
    if result.timeline is None:
        return None
    window = result.config["window"]
    seconds = round(window["seconds"] * window["rate"]) / window["rate"]
    pieces = aligned(result.timeline, result.predictions(seed), seconds)
    if result.leaky and len(pieces):  # The rest of these recordings may have been trained on.
        pieces = pieces[pieces["predicted"] != NO_CLASS]
    return pieces if len(pieces) else None


def _at(times: np.ndarray, spans: pd.DataFrame, column: str) -> np.ndarray:
    rows = np.searchsorted(spans["start"], times, side="right") - 1
    is_inside = (rows >= 0) & (times < spans["end"].to_numpy()[rows])
    return np.where(is_inside, spans[column].to_numpy()[rows], NO_CLASS)


def _runs(pieces: pd.DataFrame, *columns: str) -> pd.Series:
    """A number for each unbroken stretch in which the columns stay the same."""
    same = pieces[["recording", *columns]]
    is_apart = pieces["start"] - pieces["end"].shift() > 3 * _ROUNDING
    return ((same != same.shift()).any(axis=1) | is_apart).cumsum()
