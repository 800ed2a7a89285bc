"""Figures of daily life: one recording's classes over time, and everyone's error in minutes."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from harlab.evaluation.figures import ACCENT, INK, new_figure
from harlab.studies.placements import minutes
from harlab.summary.day_strips import class_colours

_ACTIVE = ["moderate", "vigorous"]
_STRIPS = {"true_class": "Labelled", "said_class": "harlab"}


def longest_recording(seconds: pd.DataFrame) -> pd.DataFrame:
    """Chosen by its length, so that the picture does not flatter."""
    recordings = (seconds.index == 0).cumsum()  # Each numbers its own seconds.
    return seconds[recordings == np.bincount(recordings).argmax()]


def timeline(seconds: pd.DataFrame, classes: list[str]) -> Figure:
    """Time with no label or no answer stays blank."""
    starts = (seconds["time"] - seconds["time"].min()) / 60
    figure, axes = new_figure(8.6, 2.5)
    legend = []
    for name, colour in class_colours(classes).items():
        for place, column in enumerate(_STRIPS):
            spans = [(start, 1 / 60) for start in starts[seconds[column] == name]]
            axes.broken_barh(spans, (place - 0.42, 0.84), facecolor=colour, antialiased=False)
        true, said = (seconds[list(_STRIPS)] == name).sum() / 60
        legend.append(Patch(color=colour, label=f"{name}\n{true:.1f} min, harlab {said:.1f}"))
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
