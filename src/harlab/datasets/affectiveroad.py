"""AffectiveROAD (El Haouij and others, 2018): an Empatica E4 on each wrist of a driver, 32 Hz."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from harlab.datasets.archives import columns_of, members
from harlab.datasets.trial import Tally, Trial
from harlab.errors import HarlabError

COUNTS_PER_G = 64
# The annotations count the samples of the device's skin sensor.
ANNOTATION_RATE = 4
# The positions, after a drive's name, of the marks for leaving the car park and for returning.
FIRST_MARK, LAST_MARK = 4, 15


def read(source: Path, tally: Tally) -> Iterator[Trial]:
    marks = {name[1]: text.decode() for name, text in members(source, r"Annot_E4_(\w+)\.csv")}
    for name, content in members(source, r"E4/\d+-E4-(([A-Z]+)\d)/(Left|Right)/ACC\.csv"):
        rows = np.column_stack(columns_of(content, name[0], ["double"] * 3))
        rate, values = rows[1, 0], rows[2:] / COUNTS_PER_G  # The first row is the start.
        time = np.arange(len(values)) / rate
        start, end = _driving(marks.get(name[3], ""), name[1])
        kept = (time >= start) & (time < end)
        tally.read += len(time)
        tally.dropped["before or after the drive"] += int((~kept).sum())
        yield Trial(name[2], "driving", time[kept], values[kept], placement="wrist")


def _driving(annotations: str, drive: str) -> tuple[float, float]:
    for cells in (line.split(";") for line in annotations.splitlines()):
        if drive in cells:  # One wrist's file has a column before the name.
            marks = cells[cells.index(drive) + 1 :]
            return int(marks[FIRST_MARK]) / ANNOTATION_RATE, int(marks[LAST_MARK]) / ANNOTATION_RATE
    raise HarlabError(f"AffectiveROAD's annotations lack the drive {drive}")
