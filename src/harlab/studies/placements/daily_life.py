"""Score whole recordings as `predict` reports them, on people who informed no choice."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from harlab.evaluation.figures import save_figure
from harlab.inference import Model
from harlab.results import Result
from harlab.storage import write_csv
from harlab.studies.days import Day, held_out, read_days, tracked
from harlab.studies.placements import minutes, peer, pictures
from harlab.studies.placements.protocols import LEFT_OUT, SUBJECT_WISE, TUNING_SEED
from harlab.windows.task import Task

# Where every model can be run.
_THIGH = "thigh"
# The seconds of each model under each protocol.
Answered = dict[tuple[str, str], pd.DataFrame]


def build(
    folder: Path,
    subject_wise: Path,
    left_out: Path,
    baseline: Path,
    raw: dict[str, Path],
    datasets: dict[str, dict[str, Any]],
) -> None:
    summary, people, errors, timeline = pd.DataFrame(), pd.DataFrame(), Figure(), Figure()
    if datasets:  # A study of scripted bouts alone has none.
        peer.check_installed()
        folds = Result.load(subject_wise)
        task, tuning = Task.of(folds.config["task"]), set(folds.predictions(TUNING_SEED)["person"])
        days = [day for day in read_days(raw, datasets, task) if day.person not in tuning]
        recipe = folds.config["choices"]["model"]
        answered = {
            (recipe, SUBJECT_WISE): held_out(folds, days),
            (recipe, LEFT_OUT): held_out(Result.load(left_out), days),
            **_rivals(days, task, Model(baseline)),
        }
        summary = _each(minutes.figures, answered, folds.classes)
        people = _each(minutes.by_person, answered, folds.classes)
        errors = pictures.bland_altman(
            people.query("protocol == @LEFT_OUT and placement == @_THIGH")
        )
        unseen = answered[recipe, LEFT_OUT].query("placement == @_THIGH")
        timeline = pictures.timeline(pictures.longest_recording(unseen), folds.classes)
    write_csv(folder / "daily_life.csv", summary)
    write_csv(folder / "daily_life_people.csv", people)
    save_figure(errors, folder / "figures" / "daily_life.png")
    save_figure(timeline, folder / "figures" / "recording.png")


def _rivals(days: list[Day], task: Task, baseline: Model) -> Answered:
    thighs = [day for day in days if day.session.placement == _THIGH]
    return {
        (baseline.path.stem, LEFT_OUT): pd.concat(tracked(day, baseline) for day in days),
        (peer.NAME, LEFT_OUT): pd.concat(peer.classified(day, task) for day in thighs),
    }


def _each(
    score: Callable[..., pd.DataFrame], answered: Answered, classes: list[str]
) -> pd.DataFrame:
    tables = {key: score(seconds.reset_index(), classes) for key, seconds in answered.items()}
    return pd.concat(tables, names=["model", "protocol"]).reset_index(["model", "protocol"])
