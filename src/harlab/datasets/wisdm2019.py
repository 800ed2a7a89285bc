"""WISDM 2019 (Weiss, 2019): a watch on the dominant wrist, m/s², nominally 20 Hz."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from harlab.conventions import STANDARD_GRAVITY
from harlab.datasets.archives import columns_of, members
from harlab.datasets.trial import Tally, Trial, runs_of

# The official zip holds nothing but this one.
INNER_ARCHIVE = "wisdm-dataset.zip"
ACTIVITIES = {
    "A": "walking",
    "B": "jogging",
    "C": "stairs",  # Up and down in one recording.
    "D": "sitting",
    "E": "standing",
    "F": "typing",
    "G": "brushing_teeth",
    "H": "eating_soup",
    "I": "eating_chips",
    "J": "eating_pasta",
    "K": "drinking",
    "L": "eating_sandwich",
    "M": "ball_kicking",
    "O": "ball_catching",
    "P": "ball_dribbling",
    "Q": "writing",
    "R": "clapping",
    "S": "folding_clothes",
}
_TYPES = ["int64", "string", "int64", "double", "double", "double"]


def read(source: Path, tally: Tally, without_people: Sequence[int] = ()) -> Iterator[Trial]:
    pattern = r"raw/watch/accel/data_(\d+)_accel_watch\.txt"
    for name, content in members(source, pattern, INNER_ARCHIVE):
        if int(name[1]) in without_people:
            continue
        _, letters, nanoseconds, *axes = columns_of(content.replace(b";", b""), name[0], _TYPES)
        tally.read += len(letters)
        values = np.column_stack(axes) / STANDARD_GRAVITY
        for rows in runs_of(letters):
            time, letter = (nanoseconds[rows] - nanoseconds[rows.start]) / 1e9, letters[rows.start]
            label = ACTIVITIES.get(letter, letter)
            yield Trial(name[1], label, time, values[rows], placement="wrist")
