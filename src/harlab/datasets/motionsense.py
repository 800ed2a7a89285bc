"""MotionSense (Malekzadeh, Clegg, Cavallaro and Haddadi, 2019): an iPhone at 50 Hz."""

import io
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from harlab.conventions import CHANNELS
from harlab.datasets.archives import members
from harlab.datasets.trial import Tally, Trial

RATE = 50
ACTIVITIES = {
    "dws": "downstairs",
    "ups": "upstairs",
    "wlk": "walking",
    "jog": "jogging",
    "sit": "sitting",
    "std": "standing",
}
# The phone's own estimates. Their names are not those of a sensor, as they are no second device.
_FUSED = ("gravity_x", "gravity_y", "gravity_z", "roll", "pitch", "yaw")


def read(
    source: Path, tally: Tally, with_gravity: bool = True, all_channels: bool = False
) -> Iterator[Trial]:
    channels = (*CHANNELS, *_FUSED) if all_channels else CHANNELS
    for name, content in members(source, rf"({'|'.join(ACTIVITIES)})_\d+/sub_(\d+)\.csv"):
        rows = pd.read_csv(io.BytesIO(content))
        tally.read += len(rows)
        acceleration = _vector(rows, "userAcceleration")
        if with_gravity:
            acceleration = acceleration + _vector(rows, "gravity")
        # Apple's acceleration has the opposite sign to Android's; its rotation has the same.
        values = np.hstack([-acceleration, _vector(rows, "rotationRate")])
        if all_channels:
            attitude = rows[[f"attitude.{angle}" for angle in _FUSED[3:]]]
            values = np.hstack([values, -_vector(rows, "gravity"), attitude])
        time = np.arange(len(rows)) / RATE
        yield Trial(name[2], ACTIVITIES[name[1]], time, values, channels, "front_pocket")


def _vector(rows: pd.DataFrame, sensor: str) -> np.ndarray:
    return rows[[f"{sensor}.{axis}" for axis in "xyz"]].to_numpy()
