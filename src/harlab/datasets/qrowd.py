"""The QROWD project's transport set: phones on foot, on bicycles and in vehicles, m/s²."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from harlab.conventions import STANDARD_GRAVITY
from harlab.datasets.archives import columns_of, members
from harlab.datasets.trial import Tally, Trial

# The files have no times.
# The project's later ones show this rate, at which walks have a usual pace.
RATE = 15
ACTIVITIES = {
    "bike": "cycling",
    "bus": "riding_bus",
    "car": "riding_car",
    "train": "riding_train",
    "still": "sitting",
    "walk": "walking",
}


def read(source: Path, tally: Tally) -> Iterator[Trial]:
    for name, content in members(source, rf"datasets/({'|'.join(ACTIVITIES)})\.csv"):
        users, *axes = columns_of(content, name[0], ["string", *["double"] * 3], header=True)
        tally.read += len(users)
        for user in dict.fromkeys(users):
            values = np.column_stack(axes)[users == user] / STANDARD_GRAVITY
            yield Trial(user, ACTIVITIES[name[1]], np.arange(len(values)) / RATE, values)
