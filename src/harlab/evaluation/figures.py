"""Figures, drawn without pyplot so that they need no screen and keep no state."""

import logging
import math
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, PercentFormatter
from matplotlib.transforms import Bbox

from harlab.evaluation.metrics import limits_of_agreement
from harlab.storage import atomic_file

INK, ACCENT = "#3b6ea5", "#d1495b"
# With more classes than these, a confusion matrix has whole per cents, and then no numbers.
_MOST_WITH_DECIMALS, _MOST_NUMBERED, _MOST_NUMBERED_IN_A_COLUMN = 8, 40, 10
_PANELS_ACROSS = 3
_SLANTED: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
_UPRIGHT: dict[str, Any] = _SLANTED | {"rotation": 90, "va": "center"}


def new_figure(width: float, height: float) -> tuple[Figure, Axes]:
    figure, (axes,) = grid(1, 1, width, height)
    return figure, axes


def save_figure(figure: Figure, path: Path) -> None:
    logging.getLogger("fontTools").setLevel(logging.WARNING)  # It logs every glyph.
    # Publishers refuse the Type 3 fonts that Matplotlib would embed.
    with atomic_file(path) as scratch, matplotlib.rc_context({"pdf.fonttype": 42}):
        figure.savefig(scratch)


def mark(figure: Figure, simulated: bool, leaky: bool) -> None:
    if simulated or leaky:
        figure.supxlabel(f"{'Simulated' if simulated else 'Leaky'} results", color=ACCENT)


def literal(name: object) -> str:
    """A name that Matplotlib draws as it is. Between dollar signs it would read a formula."""
    return str(name).replace("$", r"\$")


def confusion_figure(counts: pd.DataFrame, width: float | None = None) -> Figure:
    """By default it is as wide as its numbers need. If they do not fit, a colour bar stands in."""
    shares = counts.div(counts.sum(axis=1), axis=0).to_numpy()
    side = width or 3.6 + 0.3 * len(counts)
    figure, axes = new_figure(side, side - 0.4)
    mesh = axes.pcolormesh(shares, cmap="Blues", vmin=0, vmax=1, shading="nearest")
    axes.set(aspect="equal", ylim=(len(counts) - 0.5, -0.5))
    axes.set_xticks(range(len(counts)), counts.columns.map(literal), **_SLANTED)
    axes.set_yticks(range(len(counts)), counts.index.map(literal))
    axes.set(xlabel="Predicted (% of the row)", ylabel="Actual")
    if len(counts) > (_MOST_NUMBERED_IN_A_COLUMN if width else _MOST_NUMBERED):
        figure.colorbar(mesh, format=PercentFormatter(1), shrink=0.6, aspect=30)
        axes.tick_params(labelsize="small")
        axes.set_xticks(axes.get_xticks(), counts.columns.map(literal), **_UPRIGHT)
        return figure
    digits = int(len(counts) <= _MOST_WITH_DECIMALS and not width)
    for row, column in np.argwhere(shares >= (0 if digits else 0.005)):
        share = shares[row, column]
        text, colour = f"{100 * share:.{digits}f}", "white" if share > 0.5 else "black"
        axes.text(column, row, text, ha="center", va="center", color=colour, in_layout=False)
    return figure


def timeline_figure(pieces: pd.DataFrame, classes: list[str]) -> Figure:
    """A lane for each class, with the true time above the predicted time."""
    figure, axes = new_figure(10, 1.6 + 0.35 * len(classes))
    bars = ("target", "True", INK, -0.17), ("predicted", "Predicted", ACCENT, 0.17)
    for column, label, colour, offset in bars:
        own = pieces[pieces[column] >= 0]
        minutes = own["start"] / 60, own["end"] / 60
        axes.hlines(own[column] + offset, *minutes, colour, label=label, linewidth=7, snap=False)
    axes.set_yticks(range(len(classes)), list(map(literal, classes)))
    axes.set(xlabel="Minutes", ylim=(len(classes) - 0.5, -0.5))
    axes.set_title(literal(pieces["recording"].iloc[0]), fontsize="medium")
    figure.legend(loc="outside right upper", frameon=False)
    return figure


def panels(count: int, shared: bool = False) -> tuple[Figure, list[Axes]]:
    width, height = 3.2 * min(count, _PANELS_ACROSS), 3.4 * math.ceil(count / _PANELS_ACROSS)
    return grid(count, _PANELS_ACROSS, width, height, shared)


def grid(
    count: int, across: int, width: float, height: float, shared: bool = False
) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(width, height), dpi=110, layout="constrained")
    shape = math.ceil(count / across), min(count, across)
    each_axes = figure.subplots(*shape, sharex=shared, sharey=shared, squeeze=False).ravel()
    for axes in each_axes:
        axes.spines[["top", "right"]].set_visible(False)
    for axes in each_axes[count:]:
        axes.remove()
    return figure, list(each_axes[:count])


def agreement_lines(axes: Axes, errors: pd.Series) -> str:
    """Draw Bland and Altman's bias and limits, and return them in words."""
    bias, half_width = errors.mean(), limits_of_agreement(errors)
    axes.axhline(bias, color=INK, linewidth=1)
    for limit in (bias - half_width, bias + half_width):
        axes.axhline(limit, color=ACCENT, linewidth=1, linestyle="--")
    return f"{bias:+.1f} ± {half_width:.1f}"


def latency_figure(board: pd.DataFrame) -> Figure:
    figure, axes = new_figure(8, 4.8)
    board = board.dropna(subset="latency_ms")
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
