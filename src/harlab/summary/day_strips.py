"""Each day as runs of what filled it, for a picture on a 24-hour axis."""

from colorsys import hls_to_rgb
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from harlab.summary.epochs import CLASS, Epochs, dates_of, merged

ASLEEP, NOT_WORN = "asleep", "not worn"
# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#56b4e9", "#009e73", "#e69f00", "#b8430a", "#0072b2", "#cc79a7", "#d9c916")
# In turns. Steps of this size spread any number of hues evenly.
_GOLDEN_ANGLE = 0.382
OTHER_COLOURS = {ASLEEP: "#3b3f8f", NOT_WORN: "#8d949e"}


@dataclass(frozen=True)
class Run:
    """In minutes from midnight."""

    name: str
    start: int
    length: int


def class_colours(names: list[str]) -> dict[str, str]:
    return {name: _colour(number) for number, name in enumerate(names)}


def _colour(number: int) -> str:
    """In hexadecimal, which both browsers and matplotlib read."""
    if number < len(_COLOURS):
        return _COLOURS[number]
    hue = number * _GOLDEN_ANGLE % 1
    return "#" + bytes(round(255 * part) for part in hls_to_rgb(hue, 0.55, 0.45)).hex()


def day_strips(epochs: Epochs, minutes: int) -> dict[str, list[Run]]:
    """By date, in cells of so many `minutes`."""
    if not epochs:
        return {}
    epochs = merged(epochs, minutes * 60)
    spent = {name.removeprefix(CLASS): s for name, s in epochs.items() if name.startswith(CLASS)}
    # Sleep is a part of a class, and is shown where it is most of it.
    spent |= {ASLEEP: 2 * epochs["sleep_seconds"], NOT_WORN: epochs["not_worn_seconds"]}
    names, table = list(spent), np.array(list(spent.values()))
    leaders = np.where(table.max(axis=0) > minutes * 60 / 10, table.argmax(axis=0), -1)
    dates, strips = dates_of(epochs), {}
    for date in np.unique(dates):
        cells = np.full(24 * 60 // minutes, -1)
        cells[epochs["local"][dates == date] % 86400 // (minutes * 60)] = leaders[dates == date]
        strips[str(date)] = [
            Run(names[leader], places[0] * minutes, len(places) * minutes)
            for leader, run in groupby(range(len(cells)), cells.__getitem__)
            if leader >= 0 and (places := list(run))
        ]
    return strips
