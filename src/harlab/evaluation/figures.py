"""Figures, drawn without pyplot so that they need no screen and keep no state."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, PercentFormatter
from matplotlib.transforms import Bbox

from harlab.storage import atomic_file

INK, ACCENT = "#3b6ea5", "#d1495b"
_MOST_NUMBERED_CLASSES = 12


def new_figure(width: float, height: float) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(width, height), dpi=110, layout="constrained")
    axes = figure.subplots()
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def save_figure(figure: Figure, path: Path) -> None:
    with atomic_file(path) as scratch:
        figure.savefig(scratch)


def literal(name: object) -> str:
    """A name that Matplotlib draws as it is. Between dollar signs it would read a formula."""
    return str(name).replace("$", r"\$")


def confusion_figure(counts: pd.DataFrame) -> Figure:
    shares = counts.div(counts.sum(axis=1), axis=0).to_numpy()
    side = 3.2 + 0.3 * len(counts)
    figure, axes = new_figure(side + 0.4, side)
    axes.imshow(shares, cmap="Blues", vmin=0, vmax=1)
    axes.set_xticks(range(len(counts)), counts.columns.map(literal), rotation=40, ha="right")
    axes.set_yticks(range(len(counts)), counts.index.map(literal))
    axes.set(xlabel="Predicted (% of the row)", ylabel="Actual")
    if len(counts) <= _MOST_NUMBERED_CLASSES:
        for (row, column), share in np.ndenumerate(shares):
            colour = "white" if share > 0.5 else "black"
            text = "" if np.isnan(share) else f"{100 * share:.1f}"
            axes.text(column, row, text, ha="center", va="center", color=colour)
    return figure


def latency_figure(board: pd.DataFrame) -> Figure:
    figure, axes = new_figure(8, 4.8)
    for place, row in enumerate(board.itertuples()):
        point, colour = (row.latency_ms, row.accuracy_pooled), INK if place else ACCENT
        axes.vlines(row.latency_ms, row.accuracy_low, row.accuracy_high, colour, alpha=0.3)
        axes.plot(*point, "o", color=colour)
    axes.set(xscale="log", xlabel="Milliseconds for one window (ONNX Runtime, one thread)")
    axes.set(ylabel="Test accuracy, with 95% interval over people")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.margins(x=0.12)
    points = board[["latency_ms", "accuracy_pooled"]].to_numpy()
    figure.draw_without_rendering()
    _name_points(axes, points, board["model"].map(literal).tolist())
    return figure


def _name_points(axes: Axes, points: np.ndarray, names: list[str]) -> None:
    """Put each name at the first corner of its point where it covers no other name or point."""
    taken = [Bbox([at - 3, at + 3]) for at in axes.transData.transform(points)]
    for name, point in zip(names, points, strict=True):
        label = axes.annotate(name, point, (0, 0), textcoords="offset points", fontsize=9)
        for x, y in ((5, 2), (-5, 2), (5, -10), (-5, -10)):
            label.set(position=(x, y), horizontalalignment="left" if x > 0 else "right")
            if not label.get_window_extent().count_overlaps(taken):
                break
        taken.append(label.get_window_extent())


def people_figure(per_person: pd.DataFrame, models: list[str]) -> Figure:
    figure, axes = new_figure(8, 1.4 + 0.35 * len(models))
    for number, (dataset, rows) in enumerate(per_person.groupby("dataset")):
        offset = 0.6 * ((number + 0.5) / per_person["dataset"].nunique() - 0.5)
        places = rows["model"].map(models.index) + offset
        axes.plot(rows["accuracy"], places, "o", markersize=3, alpha=0.6, label=literal(dataset))
    axes.set_yticks(range(len(models)), list(map(literal, models)))
    axes.invert_yaxis()
    axes.set(xlabel="Accuracy on each test person")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    return figure
