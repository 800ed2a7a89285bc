"""The colours of classes, and each day as a strip of what filled it on a 24-hour axis."""

from colorsys import hls_to_rgb
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from harlab.analysis.epochs import Epochs, dates_of, merged
from harlab.inference.totals import CLASS, prefixed

ASLEEP, NOT_WORN = "asleep", "not worn"
# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#56b4e9", "#009e73", "#e69f00", "#b8430a", "#0072b2", "#cc79a7", "#d9c916")
# Steps of this fraction of the colour wheel spread any number of hues evenly.
_GOLDEN_ANGLE = 0.382
OTHER_COLOURS = {ASLEEP: "#3b3f8f", NOT_WORN: "#8d949e"}


@dataclass(frozen=True)
class Run:
    """Neighbouring cells of a strip that show the same thing."""

    name: str
    start: int
    length: int


def class_colours(names: list[str]) -> dict[str, str]:
    """Colours in hexadecimal, which both browsers and matplotlib read."""
    hues = (number * _GOLDEN_ANGLE % 1 for number in range(len(_COLOURS), len(names)))
    more = (bytes(round(255 * part) for part in hls_to_rgb(hue, 0.55, 0.45)) for hue in hues)
    return dict(zip(names, [*_COLOURS, *(f"#{rgb.hex()}" for rgb in more)], strict=False))


def runs_of_cells(names: list[str], cells: np.ndarray, width: int = 1) -> list[Run]:
    """Join the equal neighbours among `cells`, which index `names` or are -1 for a blank."""
    return [
        Run(names[shown], places[0] * width, len(places) * width)
        for shown, run in groupby(range(len(cells)), cells.__getitem__)
        if shown >= 0 and (places := list(run))
    ]


def day_strips(epochs: Epochs, minutes: int) -> dict[str, list[Run]]:
    """Each date's runs in minutes from midnight, made of cells of so many `minutes`."""
    if not (epochs := merged(epochs, minutes * 60)):
        return {}
    # Sleep is a part of a class, and is shown where it is most of it.
    others = {ASLEEP: 2 * epochs["sleep_seconds"], NOT_WORN: epochs["not_worn_seconds"]}
    spent = prefixed(epochs, CLASS) | others
    table = np.array(list(spent.values()))
    leaders = np.where(table.max(axis=0) > minutes * 60 / 10, table.argmax(axis=0), -1)
    dates, strips = dates_of(epochs), {}
    for date in np.unique(dates):
        cells = np.full(24 * 60 // minutes, -1)
        cells[epochs["local"][dates == date] % 86400 // (minutes * 60)] = leaders[dates == date]
        strips[str(date)] = runs_of_cells(list(spent), cells, minutes)
    return strips
