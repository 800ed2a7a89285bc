"""Labelled files, as a user would bring them."""

import numpy as np
import pandas as pd
import pytest

from harlab.conventions import STANDARD_GRAVITY
from harlab.datasets.simulated import simulate


@pytest.fixture
def record():
    """Write a simulated recording as a phone app would: m/s² at 40 Hz, with no gyroscope."""

    def write(path, activities, person=1, seconds=6, gravity=True, **columns):
        names = activities.split()
        values = np.vstack([simulate(name, person, 40, seconds)[:, :3] for name in names])
        values -= 0 if gravity else values.mean(0)
        table = pd.DataFrame(
            values * STANDARD_GRAVITY, columns=[f"Acceleration {axis} (m/s^2)" for axis in "xyz"]
        )
        table.insert(0, "Time (s)", table.index / 40)
        for name, cells in columns.items():
            table[name] = np.repeat(cells, len(table) // len(cells))
        path.parent.mkdir(parents=True, exist_ok=True)
        table.round(4).to_csv(path, index=False)

    return write
