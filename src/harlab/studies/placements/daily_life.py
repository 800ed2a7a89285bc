"""Score whole recordings as `predict` reports them, on people who informed no choice."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from harlab.evaluation.figures import ACCENT, INK, new_figure, save_figure
from harlab.inference import Model
from harlab.results import Result
from harlab.storage import write_csv
from harlab.studies.days import Day, held_out, read_days, tracked
from harlab.studies.placements import minutes, peer
from harlab.studies.placements.protocols import LEFT_OUT, SUBJECT_WISE, TUNING_SEED
from harlab.windows.task import Task

_ACTIVE = ["moderate", "vigorous"]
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
    summary, people, figure = pd.DataFrame(), pd.DataFrame(), Figure()
    if datasets:  # A study of scripted bouts alone has none.
        peer.check_installed()
        folds = Result.load(subject_wise)
        task, tuning = Task.of(folds.config["task"]), set(folds.predictions(TUNING_SEED)["person"])
        days = [day for day in read_days(raw, datasets, task) if day.person not in tuning]
        answered = _answered(days, task, folds, Result.load(left_out), Model(baseline))
        summary = _each(minutes.figures, answered, folds.classes)
        people = _each(minutes.by_person, answered, folds.classes)
        figure = _bland_altman(people)
    write_csv(folder / "daily_life.csv", summary)
    write_csv(folder / "daily_life_people.csv", people)
    save_figure(figure, folder / "figures" / "daily_life.png")


def _answered(
    days: list[Day], task: Task, folds: Result, left_out: Result, baseline: Model
) -> Answered:
    recipe = folds.config["choices"]["model"]
    thighs = [day for day in days if day.session.placement == "thigh"]
    return {
        (recipe, SUBJECT_WISE): held_out(folds, days),
        (recipe, LEFT_OUT): held_out(left_out, days),
        (baseline.path.stem, LEFT_OUT): pd.concat(tracked(day, baseline) for day in days),
        (peer.NAME, LEFT_OUT): pd.concat(peer.classified(day, task) for day in thighs),
    }


def _each(
    score: Callable[..., pd.DataFrame], answered: Answered, classes: list[str]
) -> pd.DataFrame:
    tables = {key: score(seconds.reset_index(), classes) for key, seconds in answered.items()}
    return pd.concat(tables, names=["model", "protocol"]).reset_index(["model", "protocol"])


def _bland_altman(people: pd.DataFrame) -> Figure:
    """On the thigh, where every model can be run."""
    rows = people.query("protocol == @LEFT_OUT and placement == 'thigh' and `class` in @_ACTIVE")
    sums = rows.groupby(["model", "dataset", "person"], sort=False).sum(numeric_only=True)
    models = sums.index.unique("model")
    figure, first = new_figure(3.2 * len(models), 3.8)
    first.remove()
    panels = figure.subplots(1, len(models), sharex=True, sharey=True, squeeze=False)[0]
    for model, axes in zip(models, panels, strict=True):
        own = sums.loc[model]
        for (dataset, each), marker in zip(own.groupby("dataset"), "os^Dv", strict=False):
            middle = (each["minutes"] + each["true_minutes"]) / 2
            axes.plot(middle, each["error_minutes"], marker, ms=4, alpha=0.6, label=dataset)
        bias, reach = own["error_minutes"].mean(), minutes.AGREEMENT * own["error_minutes"].std()
        axes.axhline(bias, color=INK, linewidth=1)
        for limit in (bias - reach, bias + reach):
            axes.axhline(limit, color=ACCENT, linewidth=1, linestyle="--")
        axes.set_title(f"{model}: {bias:+.1f} ± {reach:.1f} minutes")
    panels[0].set_ylabel("Reported minus true")
    figure.supxlabel("A person's moderate and vigorous minutes: mean of reported and true")
    handles = panels[0].get_legend_handles_labels()
    figure.legend(*handles, loc="outside upper center", ncols=4, frameon=False)
    return figure
