"""Samples summed up in slots of five seconds, from which sleep, ENMO and clipping are found."""

import numpy as np

from harlab.inference.calibration import Calibration

SLOT_SECONDS = 5
_RANGES_G = (2, 3, 4, 6, 8, 16)
# Calibration is known only once all samples have passed. These few show what it does to the rest.
_KEPT, _GOLDEN_RATIO = 5, (1 + 5**0.5) / 2
SLOT = np.dtype(
    [
        ("number", np.int32),
        ("pose", np.float32, 3),
        ("enmo", np.float32),
        ("peak", np.float32),
        ("seconds_at_peak", np.float32),
        ("kept", np.float32, (_KEPT, 3)),
    ]
)


def slots_of(time: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Those that have samples, numbered from time 0."""
    numbers = np.arange((time[0] + 1e-6) // SLOT_SECONDS, (time[-1] + 1e-6) // SLOT_SECONDS + 2)
    edges = np.searchsorted(time, numbers * SLOT_SECONDS - 1e-6)
    is_filled, axes = np.diff(edges) > 0, values[:, :3].T
    firsts, counts = edges[:-1][is_filled], np.diff(edges)[is_filled]
    slots = np.empty(len(firsts), SLOT)
    slots["number"] = numbers[:-1][is_filled]
    slots["pose"] = (np.add.reduceat(axes, firsts, axis=1) / counts).T
    slots["enmo"] = np.add.reduceat(_enmo(axes), firsts) / counts
    # Each is taken at another phase of its second, so that no rhythm can bias them.
    phases = (slots["number"][:, None] * _KEPT + np.arange(_KEPT)) * _GOLDEN_RATIO % 1
    places = (counts[:, None] * (np.arange(_KEPT) + phases) / _KEPT).astype(int)
    slots["kept"] = values[firsts[:, None] + places, :3]
    largest = abs(axes).max(axis=0)
    slots["peak"] = np.maximum.reduceat(largest, firsts)
    at_peak = np.add.reduceat(largest == np.repeat(slots["peak"], counts), firsts, dtype=np.int32)
    slots["seconds_at_peak"] = at_peak * (at_peak > 1) / counts * SLOT_SECONDS
    return slots


def enmo_mg(slots: np.ndarray, calibration: Calibration) -> np.ndarray:
    """Each one's mean Euclidean norm minus one, without its negative values.

    One slot's is an estimate that may be under 0; the errors cancel in a mean.
    """
    if not calibration.is_applied:
        return slots["enmo"] * 1000
    change = _enmo(calibration(slots["kept"]).T) - _enmo(slots["kept"].T)
    return (slots["enmo"] + change.mean(axis=0)) * 1000


def clipped_seconds(slots: np.ndarray) -> float:
    """The time for which an axis stays at the end of a range that sensors have."""
    peak = float(slots["peak"].max(initial=0))
    if not any(abs(peak / each - 1) < 0.05 for each in _RANGES_G):
        return 0
    return float(slots["seconds_at_peak"][slots["peak"] > 0.95 * peak].sum())


def _enmo(axes: np.ndarray) -> np.ndarray:
    x, y, z = axes
    return np.maximum(np.sqrt(x * x + y * y + z * z) - 1, 0)
