"""Find a sensor's unit, and whether gravity is in it, from its header and its values."""

from dataclasses import dataclass

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.options import ACCELERATION_UNITS, ROTATION_UNITS, ReadOptions

_BLOCK_SECONDS = 2
_MOST_BLOCKS = 500
# The steady part of acceleration, in g, with gravity and without it.
_WITH_GRAVITY = (0.6, 1.5)
_WITHOUT_GRAVITY = 0.4
# Phone gyroscopes saturate at 2,000 degrees a second.
_MOST_RADIANS = 35


@dataclass(frozen=True)
class Calibration:
    units: str
    has_gravity: bool


def calibrate(
    values: np.ndarray,
    rate: float,
    stated: str | None,
    usual: str | None,
    is_linear: bool,
    options: ReadOptions,
) -> Calibration:
    """`stated` is the header's unit, and `usual` the app's, which the values may overrule."""
    steady, size = _steady_part(values, rate)
    if size == 0:
        raise HarlabError("the acceleration is zero throughout")
    # Gravity is the only thing that pulls one way for seconds on end, and its size is known.
    fitting = [
        unit
        for unit, scale in ACCELERATION_UNITS.items()
        if 0.75 < steady * scale < 1.25 and steady > size * (0.85 if stated or usual else 0.4)
    ]
    shown = fitting[0] if fitting and not is_linear and options.gravity != "removed" else None
    stated = stated if stated in ACCELERATION_UNITS else None
    if stated and shown and shown != stated and not options.units:
        raise HarlabError(
            f"the header says {stated} but the values look like {shown}; give --units"
        )
    units = options.units or stated or shown or usual
    if units is None:
        raise HarlabError(
            f"the values (typically {size:.2g}) show no gravity to tell their unit by; "
            "if they are acceleration, give --units"
        )
    if options.gravity:
        return Calibration(units, options.gravity == "included")
    pull = steady * ACCELERATION_UNITS[units]
    if not (pull < _WITHOUT_GRAVITY or _WITH_GRAVITY[0] < pull < _WITH_GRAVITY[1]):
        raise HarlabError(
            f"read as {units} the mean acceleration is {pull:.2g} g, neither about 1 nor about 0; "
            "give --units or --gravity"
        )
    return Calibration(units, pull > _WITHOUT_GRAVITY)


def rotation_units(values: np.ndarray, stated: str | None, usual: str | None) -> str | None:
    """None if nothing tells: slow turns in degrees look like fast ones in radians."""
    if stated in ROTATION_UNITS:
        return stated
    sample = np.abs(values[:: max(1, len(values) // 100_000)])
    return "deg/s" if np.nanpercentile(sample, 99) > _MOST_RADIANS else usual


def _steady_part(values: np.ndarray, rate: float) -> tuple[float, float]:
    """Over blocks of a few strides: the typical size of the mean, and the typical mean size."""
    length = int(np.clip(rate * _BLOCK_SECONDS, 1, len(values)))
    count = min(_MOST_BLOCKS, len(values) // length)
    starts = np.linspace(0, len(values) - length, count).astype(int)
    blocks = np.stack([values[start : start + length] for start in starts]).astype(float)
    sizes = np.linalg.norm(blocks, axis=2).mean(axis=1)
    if not sizes.any():
        return 0, 0
    steady = np.linalg.norm(blocks.mean(axis=1), axis=1)
    # Idle loggers write zeros.
    return float(np.median(steady[sizes > 0])), float(np.median(sizes[sizes > 0]))
