"""Whole labelled recordings, and a model's prediction for each of their seconds."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from harlab.conventions import UNKNOWN_PLACEMENT
from harlab.datasets import acti_motus
from harlab.datasets.session import Session
from harlab.datasets.trial import Tally
from harlab.evaluation import metrics
from harlab.experiments.preparation import Preparation
from harlab.inference import Model, classify
from harlab.inference.activities import Activities
from harlab.inference.steps import find_cadence
from harlab.pipeline import targets
from harlab.pipeline.parallel import run_in_parallel
from harlab.pipeline.schema import Experiment
from harlab.studies.shared.held_out import HeldOut
from harlab.windows.task import Task

NO_PREDICTION = ""
PLACE = ["dataset", "placement"]
# No window of 3 s fits a shorter recording, and none need cover a recording's last hop.
_SHORTEST_SECONDS, _HOP_SECONDS = 3.1, 1.5


@dataclass(frozen=True, eq=False)
class Day:
    """`seconds` has a row for the middle of each labelled second, with its class as `target`."""

    source: str
    person: str
    session: Session
    seconds: pd.DataFrame


def read_days(experiment: Experiment, datasets: Sequence[str]) -> list[Day]:
    """Some of the experiment's data sets, as whole recordings under its task."""
    data, labelling = Preparation(experiment), experiment.task
    sessions = [
        (name, session)
        for name in datasets
        for session in _sessions(data.archive(name), experiment.dataset[name].reader)
        if np.ptp(session.time) >= _SHORTEST_SECONDS
    ]
    tables = run_in_parallel(lambda each: _labelled(each[0], each[1], labelling), sessions, None)
    return [
        Day(name, f"{name}/{session.subject}", session, seconds.assign(recording=number))
        for number, ((name, session), seconds) in enumerate(zip(sessions, tables, strict=True))
        if len(seconds)
    ]


def predict_day(day: Day, model: Model, with_steps: bool = False) -> pd.DataFrame:
    """The day's seconds with the model's predictions, under the default smoothing."""
    time, values, info = day.session.time, day.session.values, model.info
    windows, activities = classify(time, values, model, as_trained=True), Activities(info)
    predictions = {
        "predicted": np.array(info.classes)[windows.labels],
        "predicted_activity": np.array([*activities.names, NO_PREDICTION])[activities.of(windows)],
        "met": windows.met,
        "confidence": windows.probabilities[np.arange(len(windows)), windows.labels],
    }
    if with_steps:
        predictions["steps"] = (
            find_cadence(time, values, unclear=True).of_windows(windows, info) / 60
        )
    starts = windows.end - windows.seconds
    return with_predictions(day, pd.DataFrame(predictions), starts, windows.end)


def predict_held_out(
    folds: Sequence[HeldOut], days: list[Day], with_steps: bool = False
) -> pd.DataFrame:
    """Each day under the fold that tests its person, if there is one."""
    pairs = [(day, fold.model) for fold in folds for day in days if day.person in fold.people]
    return on_each(lambda pair: predict_day(pair[0], pair[1], with_steps), pairs)


def on_each(predict: Callable[[Any], pd.DataFrame], days: Sequence[Any]) -> pd.DataFrame:
    tables = run_in_parallel(predict, days, None)
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()


def with_predictions(
    day: Day, predictions: pd.DataFrame, starts: np.ndarray, ends: np.ndarray
) -> pd.DataFrame:
    """Each prediction holds from its start to its end. A second without one counts as wrong."""
    moments = day.seconds["time"].to_numpy()
    rows = np.searchsorted(ends, moments)
    rows[moments < np.r_[starts, np.inf][rows]] = len(predictions)
    found = predictions.reset_index(drop=True).reindex(rows).reset_index(drop=True)
    blanks = {"predicted": NO_PREDICTION, "predicted_activity": NO_PREDICTION}
    return day.seconds.join(found.fillna(blanks))


def minutes_by_person(seconds: pd.DataFrame, classes: Sequence[str]) -> pd.DataFrame:
    """True and predicted minutes, for each data set, placement, person and class."""
    people = [seconds[column] for column in (*PLACE, "person")]
    labels = seconds[["target", "predicted"]].set_axis(["true_minutes", "minutes"], axis=1)
    tables = {name: (labels == name).groupby(people).sum() / 60 for name in classes}
    table = pd.concat(tables, names=["class"]).reorder_levels([*PLACE, "person", "class"])
    table = table.reset_index().sort_values([*PLACE, "person"], kind="stable")
    return table.assign(error_minutes=table["minutes"] - table["true_minutes"])


def day_scores(seconds: pd.DataFrame, classes: Sequence[str]) -> pd.DataFrame:
    """A row for each data set, placement and measure."""
    rows = [
        (*place, measure, value)
        for place, own in seconds.groupby(PLACE)
        for measure, value in _scores(own, classes)
    ]
    return pd.DataFrame(rows, columns=[*PLACE, "measure", "value"])


def _scores(seconds: pd.DataFrame, classes: Sequence[str]) -> Iterator[tuple[str, float]]:
    yield "people", seconds["person"].nunique()
    yield "accuracy", metrics.accuracy(seconds)
    if "confidence" in seconds and seconds["confidence"].count():
        yield "calibration_error", metrics.calibration_error(seconds)
    has_activities = (seconds["predicted_activity"] != NO_PREDICTION).any()
    for activity, own in seconds.groupby("activity"):
        yield f"{activity} class_recall", metrics.accuracy(own)
        if has_activities:
            finer = own.assign(target=activity, predicted=own["predicted_activity"])
            yield f"{activity} recall", metrics.accuracy(finer)
    for name, people in minutes_by_person(seconds, classes).groupby("class", sort=False):
        errors = people["error_minutes"]
        yield f"{name} true_minutes", people["true_minutes"].sum()
        yield f"{name} minutes", people["minutes"].sum()
        yield f"{name} mean_error_minutes", errors.mean()
        yield f"{name} mean_absolute_error_minutes", errors.abs().mean()
        if len(errors) > 1:
            yield f"{name} agreement_minutes", metrics.limits_of_agreement(errors)


def _sessions(archive: Path, reader: dict[str, Any]) -> Iterator[Session]:
    read = targets.factory("reader", reader)
    if read.func is not acti_motus.read:
        return map(Session.of, read(archive, Tally()))
    part = {name: value for name, value in read.keywords.items() if name != "margin"}
    return acti_motus.read_sessions(archive, Tally(), **part)


def _labelled(dataset: str, session: Session, task: Task) -> pd.DataFrame:
    activities, time = list(task.activities), session.time
    rows = [
        (moment, number, bout.start, bout.label, bout.pace, activities[found])
        for number, bout in enumerate(session.bouts)
        if (found := task.activity_of(bout.label, dataset)) is not None
        for moment in np.arange(bout.start + 0.5, min(bout.end, time[-1] - _HOP_SECONDS))
    ]
    table = pd.DataFrame(rows, columns=["time", "bout", "bout_start", "label", "pace", "activity"])
    before, after = (np.searchsorted(time, table["time"] + shift) for shift in (-0.5, 0.5))
    table = table[after > before].reset_index(drop=True)
    return table.assign(
        target=table["activity"].map(task.class_by_activity),
        dataset="_".join(filter(None, [dataset, session.setting])),
        placement=session.placement or UNKNOWN_PLACEMENT,
        person=f"{dataset}/{session.subject}",
    )
