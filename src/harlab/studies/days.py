"""Whole labelled recordings, and what a model says of each of their seconds."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from harlab.config import targets
from harlab.conventions import MODEL_FILE, UNKNOWN_PLACEMENT
from harlab.datasets import acti_motus
from harlab.datasets.session import Session
from harlab.datasets.trial import Tally
from harlab.inference import Model, Timeline, Tracker
from harlab.inference.steps import find_cadence
from harlab.results import Result, seed_folder
from harlab.windows.task import Task

NO_ANSWER = ""
# No window of 3 s fits a shorter recording, and none need cover a recording's last hop.
_SHORTEST_SECONDS, _HOP_SECONDS = 3.1, 1.5


@dataclass(frozen=True, eq=False)
class Day:
    """`seconds` has a row for the middle of each second that the task gives an activity."""

    source: str
    person: str
    session: Session
    seconds: pd.DataFrame


def read_days(raw: dict[str, Path], datasets: dict[str, dict[str, Any]], task: Task) -> list[Day]:
    """`datasets` has each one's settings, as in `conf/dataset`."""
    days = (
        Day(name, f"{name}/{session.subject}", session, _labelled(name, session, task))
        for name, settings in datasets.items()
        for session in _sessions(raw[name] / settings["source"]["file"], settings["reader"])
        if np.ptp(session.time) >= _SHORTEST_SECONDS
    )
    return [day for day in days if len(day.seconds)]


def of_people(days: list[Day], people: Collection[str]) -> list[Day]:
    wanted = set(people)
    return [day for day in days if day.person in wanted]


def tracked(day: Day, model: Model) -> pd.DataFrame:
    """The day's seconds with the answers of a `Tracker`, as it is set by default."""
    time, values, info = day.session.time, day.session.values, model.info
    tracker = Tracker(model)
    windows = Timeline.join([tracker.push(time, values), tracker.flush()])
    answers = pd.DataFrame(
        {
            "said_class": np.array(info.classes)[windows.labels],
            "said_activity": np.array([*info.activities, NO_ANSWER])[windows.activities],
            "confidence": windows.probabilities[np.arange(len(windows)), windows.labels],
            "steps": find_cadence(time, values, unclear=True).of_windows(windows, info) / 60,
        }
    )
    return with_answers(day, answers, windows.end - windows.seconds, windows.end)


def held_out(result: Result, days: list[Day]) -> pd.DataFrame:
    """Each day `tracked` by the fit that tests its person, if there is one."""
    tables = []
    for seed in result.seeds:
        model = Model(seed_folder(result.folder, seed) / MODEL_FILE)
        people = result.predictions(seed)["person"].unique()
        tables += [tracked(day, model) for day in of_people(days, people)]
    return pd.concat(tables)


def with_answers(
    day: Day, answers: pd.DataFrame, starts: np.ndarray, ends: np.ndarray
) -> pd.DataFrame:
    """Each answer holds from its start to its end. A second without one counts as wrong."""
    moments = day.seconds["time"].to_numpy()
    rows = np.searchsorted(ends, moments)
    rows[moments < np.r_[starts, np.inf][rows]] = len(answers)
    found = answers.reset_index(drop=True).reindex(rows).reset_index(drop=True)
    blanks = {"said_class": NO_ANSWER, "said_activity": NO_ANSWER}
    return day.seconds.join(found.fillna(blanks))


def _sessions(archive: Path, reader: dict[str, Any]) -> Iterator[Session]:
    read = targets.build("reader", reader, _partial_=True)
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
        true_class=table["activity"].map(task.class_by_activity),
        dataset="_".join(filter(None, [dataset, session.setting])),
        placement=session.placement or UNKNOWN_PLACEMENT,
        person=f"{dataset}/{session.subject}",
    )
