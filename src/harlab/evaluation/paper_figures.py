"""A comparison's figures, as wide as a column of a paper. Draw and save them under `STYLE`."""

import math
import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from harlab.evaluation import figures
from harlab.evaluation.figures import ACCENT, INK, literal, new_figure

COLUMN_INCHES, PAGE_INCHES = 3.3, 7.0
STYLE: dict[Any, Any] = {
    "font.size": 7.5,
    "axes.titlesize": "medium",
    "figure.labelsize": "medium",
    "legend.frameon": False,
    "lines.linewidth": 1,
    "lines.markersize": 3,
    "savefig.dpi": 300,
}
_MOST_CLASSES_IN_A_COLUMN = 20
_MARKERS = "osD^v<>"
_LOSSES = ("train_loss", INK, "training"), ("val_loss", ACCENT, "validation")


def confusion_figure(counts: pd.DataFrame) -> Figure:
    width = COLUMN_INCHES if len(counts) <= _MOST_CLASSES_IN_A_COLUMN else PAGE_INCHES
    short = {name: _clipped(name, 20) for name in counts.index}
    return figures.confusion_figure(counts.rename(index=short, columns=short), width)


def paired_figure(per_person: pd.DataFrame, baseline: str, metric: str) -> Figure:
    """A row for each model, with a point for each person's difference from the baseline."""
    leads = 100 * per_person.drop(columns=baseline).sub(per_person[baseline], axis=0)
    figure, axes = _rows(list(leads.columns), 0.3)
    axes.axvline(0, color="grey", linewidth=0.8)
    spread = np.linspace(-0.25, 0.25, len(leads))
    for row, name in enumerate(leads):
        axes.plot(leads[name], row + spread, "o", color=INK, alpha=0.6, markeredgewidth=0)
    axes.set_xlabel(_wrapped(f"{metric} of each person, less that of {baseline} (points)", 32))
    return figure


def ranks_figure(ranks: pd.Series, critical_difference: float) -> Figure:
    """Demšar's diagram with a row for each model. A bar joins those that cannot be told apart."""
    ranks, count = ranks.sort_values(kind="stable"), len(ranks)
    figure, axes = _rows(list(ranks.index), 0.16)
    axes.hlines(range(count), 1, ranks, "lightgrey", linewidth=0.6)
    axes.plot(ranks, range(count), "o", color=INK)
    groups = rank_groups(ranks.to_numpy(), critical_difference)
    step = (count - 1) / 22
    for number, (first, last) in enumerate(groups):
        axes.plot([count + (number + 1) * step] * 2, [first, last], color=ACCENT, linewidth=2)
    axes.set_xticks(
        [tick for tick in MaxNLocator(6, integer=True).tick_values(1, count) if 1 <= tick <= count]
    )
    axes.set(xlim=(1 - step, count + (len(groups) + 1) * step), xlabel="Mean rank")
    axes.plot([1, min(1 + critical_difference, count)], [-1, -1], "|-", color="black")
    axes.set_ylim(count - 0.5, -1.5)
    axes.set_title(f"Critical difference {critical_difference:.2f}", loc="left")
    return figure


def rank_groups(ranks: np.ndarray, critical_difference: float) -> list[tuple[int, int]]:
    """The first and last of each longest run of sorted ranks within the critical difference."""
    lasts = np.searchsorted(ranks, ranks + critical_difference) - 1
    return [
        (first, int(last))
        for first, last in enumerate(lasts)
        if last > first and (first == 0 or last > lasts[first - 1])
    ]


def shares_figure(cells: pd.DataFrame, metric: str) -> Figure:
    """A panel for each data set, with a line for each model. Bars are deviations over seeds."""
    models, shares = list(cells["line"].unique()), 100 * np.unique(cells["label_share"])
    figure, panels = _panels(cells["dataset"].nunique(), 0.2 + 0.16 * len(models))
    lines = {}
    for axes, (dataset, own) in zip(panels, cells.groupby("dataset", sort=False), strict=True):
        for model, points in own.sort_values("label_share").groupby("line"):
            x, y, error = (100 * points[each] for each in ("label_share", "score", "deviation"))
            number = models.index(model)
            colour, marker = f"C{number}", _MARKERS[number % len(_MARKERS)]
            lines[model] = axes.errorbar(x, y, error.fillna(0), color=colour, marker=marker)[0]
        axes.set(xscale="log", xlabel="Labels used (%)", ylabel=f"{metric} (%)")
        axes.set_title(_wrapped(dataset, 24 if panels[1:] else 48))
        axes.set_xticks(shares, [f"{share:g}" for share in shares])
        axes.xaxis.set_minor_locator(NullLocator())
    names = [_wrapped(each, 48) for each in models]
    figure.legend([lines[each] for each in models], names, loc="outside upper center")
    return figure


def curves_figure(curves: dict[str, pd.DataFrame]) -> Figure:
    """A panel for each model, with lines for each fold."""
    figure, panels = _panels(len(curves), 0.2)
    lines = {}
    for axes, (name, own) in zip(panels, curves.items(), strict=True):
        for column, colour, label in _LOSSES:
            folds = own.astype({column: float}).pivot_table(column, "epoch", "seed")
            if not folds.empty:
                drawn = axes.plot(folds.index, folds.to_numpy(), ".-", color=colour, alpha=0.6)
                lines[label] = drawn[0]
        axes.set(xlabel="Epoch", ylabel="Loss", title=_wrapped(name, 22))
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
    figure.legend(list(lines.values()), list(lines), loc="outside upper center", ncols=2)
    return figure


def _rows(names: list[str], inches_a_row: float) -> tuple[Figure, Axes]:
    labels = [_wrapped(each, 28) for each in names]
    lines = max(each.count("\n") for each in labels) + 1
    figure, axes = new_figure(COLUMN_INCHES, 0.9 + len(names) * max(inches_a_row, 0.13 * lines))
    axes.set_yticks(range(len(names)), labels)
    axes.set_ylim(len(names) - 0.5, -0.5)
    return figure, axes


def _panels(count: int, legend_inches: float) -> tuple[Figure, list[Axes]]:
    height = legend_inches + (1.4 * math.ceil(count / 2) if count > 1 else 2.1)
    return figures.grid(count, 2, COLUMN_INCHES, height)


def _wrapped(name: object, width: int) -> str:
    return literal(textwrap.fill(str(name), width))


def _clipped(name: str, width: int) -> str:
    """Both ends are kept, as long names of classes often share one."""
    return name if len(name) <= width else f"{name[: width // 2]}…{name[1 - width // 2 :]}"
