"""Swimming with a smartwatch (Brunner and others, 2019): five sensors on a wrist, 30 Hz."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from harlab.conventions import CHANNELS, STANDARD_GRAVITY
from harlab.datasets.archives import columns_of, members
from harlab.datasets.trial import Tally, Trial, runs_of

RATE = 30
# The magnetic field is in µT, the pressure in hPa and the light in lux.
ALL_CHANNELS = (*CHANNELS, "mag_x", "mag_y", "mag_z", "pressure", "light")
ACTIVITIES = {
    0: "miscellaneous",  # Anything else, such as rest.
    1: "swimming_freestyle",
    2: "swimming_breaststroke",
    3: "swimming_backstroke",
    4: "swimming_butterfly",
    5: "swimming_turn",
}
_TYPES = ["double"] * (len(ALL_CHANNELS) + 3)


def read(source: Path, tally: Tally, files: str) -> Iterator[Trial]:
    """Read the members that `files` matches."""
    for name, content in members(source, files):
        person = name[0].split("/")[-2]
        _, nanoseconds, *signals, labels = columns_of(content, name[0], _TYPES, header=True)
        tally.read += len(labels)
        values = np.column_stack(signals)
        values[:, :3] /= STANDARD_GRAVITY
        for rows in runs_of(labels):
            if label := ACTIVITIES.get(labels[rows.start]):
                time = (nanoseconds[rows] - nanoseconds[rows.start]) / 1e9
                yield Trial(person, label, time, values[rows], ALL_CHANNELS, "wrist")
            else:
                tally.dropped["no label"] += rows.stop - rows.start
