"""The unit of a gyroscope."""

import numpy as np

from harlab.recordings.formats.headings import Triple
from harlab.recordings.options import ROTATION_UNITS
from harlab.recordings.units.unit import Unit

# Gyroscopes saturate at 2,000 degrees a second.
_MOST_RADIANS, _MOST_DEGREES = 35, 2300


def rotation_units(
    values: np.ndarray, triple: Triple, usual: str | None, beside: Unit, notes: list[str]
) -> str | None:
    """None if nothing tells: slow turns in degrees look like fast ones in radians."""
    sample = values[:: max(1, len(values) // 100_000), :3]
    sample = sample[np.isfinite(sample).all(axis=1)]
    fastest = np.percentile(abs(sample), 99.5) if len(sample) else 0
    stated = triple.unit if triple.unit in ROTATION_UNITS else None
    is_counts = "counts" in beside.name and not (stated or (sample % 1).any())
    if fastest > _MOST_DEGREES or is_counts:
        notes.append("gyroscope left out, as its values are raw counts")
        return None
    if fastest > _MOST_RADIANS:
        if stated == "rad/s":
            notes.append("gyroscope read as deg/s, as its values are too large for rad/s")
        return "deg/s"
    if not (stated or usual):
        notes.append("gyroscope left out, as its unit is unknown: give --gyro-units")
    return stated or usual
