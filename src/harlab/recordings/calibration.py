"""Find a sensor's unit, and whether gravity is in it, from its header and its values."""

from dataclasses import dataclass

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.columns import Sensor, Triple
from harlab.recordings.options import ACCELERATION_UNITS, ROTATION_UNITS, ReadOptions

_BLOCK_SECONDS = 2
_MOST_BLOCKS = 500
# The steady part of acceleration, in g, is above this range with gravity and below it without.
_UNCLEAR_PULL = (0.4, 0.5)
_MOST_PULL = 1.6
_NAMED_GRAVITY = {Sensor.TOTAL: True, Sensor.UNCALIBRATED: True, Sensor.LINEAR: False}
# Phone gyroscopes saturate at 2,000 degrees a second.
_MOST_RADIANS = 35


@dataclass(frozen=True)
class Calibration:
    units: str
    has_gravity: bool


def calibrate(
    values: np.ndarray, rate: float, triple: Triple, usual: str | None, options: ReadOptions
) -> Calibration:
    """`usual` is the app's unit, which the header and the values may overrule."""
    steady, size = _steady_part(values, rate)
    if size == 0:
        raise HarlabError("the acceleration is zero throughout")
    promised = _NAMED_GRAVITY.get(triple.sensor)
    if options.gravity:
        promised = options.gravity == "included"
    stated = triple.unit if triple.unit in ACCELERATION_UNITS else None
    expected = stated or usual
    is_open = promised or not expected or steady * ACCELERATION_UNITS[expected] > _MOST_PULL
    shown = None if promised is False else _unit_by_gravity(steady, size, bool(is_open))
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
    pull = steady * ACCELERATION_UNITS[units]
    is_unclear = _UNCLEAR_PULL[0] < pull < _UNCLEAR_PULL[1]
    # Hard running can leave a pull in linear acceleration; only a whole g belies the name.
    if promised is not None and (options.gravity or (is_unclear if promised else pull < 0.85)):
        return Calibration(units, promised)
    if is_unclear or pull > _MOST_PULL:
        raise HarlabError(
            f"read as {units} the mean acceleration is {pull:.2g} g, neither about 1 nor about 0; "
            "give --units or --gravity"
        )
    return Calibration(units, pull > _UNCLEAR_PULL[0])


def _unit_by_gravity(steady: float, size: float, is_open: bool) -> str | None:
    """Only gravity pulls one way for seconds on end, and its size is known.

    A swinging limb blurs it. To overrule an expected unit, the pull must be unmistakable.
    """
    least_pull, least_share = (0.6, 0.4) if is_open else (0.85, 0.85)
    for unit, scale in ACCELERATION_UNITS.items():
        if least_pull < steady * scale < _MOST_PULL and steady > size * least_share:
            return unit
    return None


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
