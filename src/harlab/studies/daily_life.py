"""Are the minutes right in whole recordings of daily life?"""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from harlab.analysis.report.actogram import class_colours
from harlab.evaluation.figures import agreement_lines, new_figure, panels, save_figure
from harlab.storage import write_csv
from harlab.studies.results import SHIPPED_RESULTS
from harlab.studies.shared import peers
from harlab.studies.shared.days import (
    day_scores,
    minutes_by_person,
    on_each,
    predict_held_out,
)
from harlab.studies.shared.held_out import development_set, held_out
from harlab.studies.shared.shipped import LEFT_OUT, SUBJECT_WISE, Params
from harlab.studies.shared.tables import load_table, save_tables, stacked

# The one placement on which every model can be run.
_THIGH = "thigh"
_ACTIVE = ["moderate", "vigorous"]
_STRIPS = {"target": "Labelled", "predicted": "harlab"}


def predict(folder: Path) -> None:
    peers.check_installed(peers.ACTI_MOTUS)
    params, development = Params.read(), development_set(SHIPPED_RESULTS / SUBJECT_WISE)
    recipe, classes = (
        params.experiment().choices["model"],
        params.experiment().task.class_by_activity,
    )
    days = [day for day in params.days() if day.person not in development]
    thighs = [day for day in days if day.session.placement == _THIGH]
    seconds = {
        (recipe, protocol): predict_held_out(held_out(SHIPPED_RESULTS / protocol), days)
        for protocol in (SUBJECT_WISE, LEFT_OUT)
    }
    seconds[peers.ACTI_MOTUS, LEFT_OUT] = on_each(
        lambda day: peers.by_acti_motus(day, classes), thighs
    )
    save_tables(folder, seconds=stacked(seconds, "model", "protocol"))


def report(folder: Path, predictions: Path) -> None:
    experiment = Params.read().experiment()
    recipe, classes = experiment.choices["model"], list(experiment.task.classes)
    keys = ["model", "protocol"]
    models = dict(list(load_table(predictions, "seconds").groupby(keys, sort=False)))
    scores = stacked({key: day_scores(rows, classes) for key, rows in models.items()}, *keys)
    people = stacked({key: minutes_by_person(rows, classes) for key, rows in models.items()}, *keys)
    write_csv(folder / "daily_life.csv", scores)
    write_csv(folder / "daily_life_people.csv", people)
    left_out = people[(people["protocol"] == LEFT_OUT) & (people["placement"] == _THIGH)]
    save_figure(bland_altman(left_out), folder / "figures" / "daily_life.png")
    thighs = models[recipe, LEFT_OUT].query("placement == @_THIGH")
    save_figure(timeline(longest_recording(thighs), classes), folder / "figures" / "recording.png")


def longest_recording(seconds: pd.DataFrame) -> pd.DataFrame:
    """The recording to draw. It is chosen by its length, so that the picture does not flatter."""
    return seconds[seconds["recording"] == seconds["recording"].value_counts().idxmax()]


def timeline(seconds: pd.DataFrame, classes: list[str]) -> Figure:
    """Time with no label or no prediction stays blank."""
    starts = (seconds["time"] - seconds["time"].min()) / 60
    figure, axes = new_figure(8.6, 2.5)
    legend = []
    for name, colour in class_colours(classes).items():
        for place, column in enumerate(_STRIPS):
            spans = [(start, 1 / 60) for start in starts[seconds[column] == name]]
            axes.broken_barh(spans, (place - 0.42, 0.84), facecolor=colour, antialiased=False)
        true, predicted = (seconds[list(_STRIPS)] == name).sum() / 60
        legend.append(Patch(color=colour, label=f"{name}\n{true:.1f} min, harlab {predicted:.1f}"))
    axes.set_yticks(range(len(_STRIPS)), _STRIPS.values())
    axes.invert_yaxis()
    axes.tick_params(left=False)
    axes.spines["left"].set_visible(False)
    axes.set(xlabel="Minutes", xlim=(0, starts.max()))
    figure.legend(handles=legend, loc="outside upper center", ncols=len(classes), frameon=False)
    return figure


def bland_altman(people: pd.DataFrame) -> Figure:
    rows = people[people["class"].isin(_ACTIVE)]
    sums = rows.groupby(["model", "dataset", "person"], sort=False).sum(numeric_only=True)
    models = sums.index.unique("model")
    figure, each_axes = panels(len(models), shared=True)
    for model, axes in zip(models, each_axes, strict=True):
        own = sums.loc[model]
        for (dataset, each), marker in zip(own.groupby("dataset"), "os^Dv", strict=False):
            middle = (each["minutes"] + each["true_minutes"]) / 2
            axes.plot(middle, each["error_minutes"], marker, ms=4, alpha=0.6, label=dataset)
        axes.set_title(f"{model}: {agreement_lines(axes, own['error_minutes'])} minutes")
    each_axes[0].set_ylabel("Reported minus true")
    figure.supxlabel("A person's moderate and vigorous minutes: mean of reported and true")
    handles = each_axes[0].get_legend_handles_labels()
    figure.legend(*handles, loc="outside upper center", ncols=4, frameon=False)
    return figure
