"""PAAL ADL (Climent-Pérez and others, 2022): an Empatica E4 on the dominant wrist, 32 Hz."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from harlab.datasets.affectiveroad import COUNTS_PER_G
from harlab.datasets.archives import columns_of, members
from harlab.datasets.trial import Tally, Trial

RATE = 32
# The activities are the authors'. Which of them count as chores is model-labelled.
ACTIVITIES = {
    "brush_hair": "chore_brushing_hair",
    "dusting": "chore_dusting",
    "ironing": "chore_ironing",
    "put_on_a_jacket": "chore_dressing",
    "take_off_a_jacket": "chore_dressing",
    "washing_dishes": "chore_washing_dishes",
    "washing_hands": "chore_washing_hands",
    "brush_teeth": "brushing_teeth",
    "drink_water": "drinking",
    "eat_meal": "eating",
    "phone_call": "telephoning",
    "type_on_a_keyboard": "typing",
    "writing": "writing",
}


def read(source: Path, tally: Tally) -> Iterator[Trial]:
    for name, content in members(source, r"ADL_experiments/([a-z_]+)_(\d+)_\d+\.csv"):
        values = np.column_stack(columns_of(content, name[0], ["double"] * 3)) / COUNTS_PER_G
        tally.read += len(values)
        label = ACTIVITIES.get(name[1], f"gesture_{name[1]}")
        yield Trial(name[2], label, np.arange(len(values)) / RATE, values, placement="wrist")
