"""Short epochs of 5 s, with the mean acceleration, ENMO and peak of each."""

import numpy as np

from harlab.inference.calibration import Calibration
from harlab.inference.spans import filled_bins
from harlab.recordings.series import Series

SHORT_EPOCH_SECONDS = 5
_RANGES_G = (2, 3, 4, 6, 8, 16)
# Calibration is known only at the end, so a few samples are kept to estimate its effect on ENMO.
_KEPT, _GOLDEN_RATIO = 5, (1 + 5**0.5) / 2
_EPOCH = np.dtype(
    [
        ("number", np.int32),
        ("mean", np.float32, 3),
        ("enmo", np.float32),
        ("peak", np.float32),
        ("seconds_at_peak", np.float32),
        ("kept", np.float32, (_KEPT, 3)),
    ]
)


def short_epochs(series: Series) -> np.ndarray:
    """A record for each epoch that has samples, numbered from time 0."""
    if not len(series):
        return np.empty(0, _EPOCH)
    time, values = series.time, series.values
    numbers, firsts = filled_bins(time, -1e-6, SHORT_EPOCH_SECONDS)
    counts, axes = np.diff(firsts, append=len(time)), values[:, :3].T
    epochs = np.empty(len(firsts), _EPOCH)
    epochs["number"] = numbers
    epochs["mean"] = (np.add.reduceat(axes, firsts, axis=1) / counts).T
    epochs["enmo"] = np.add.reduceat(_enmo(axes), firsts) / counts
    # Each kept sample is at another phase of its second, so that no rhythm can bias them.
    phases = (epochs["number"][:, None] * _KEPT + np.arange(_KEPT)) * _GOLDEN_RATIO % 1
    places = (counts[:, None] * (np.arange(_KEPT) + phases) / _KEPT).astype(int)
    epochs["kept"] = values[firsts[:, None] + places, :3]
    largest = abs(axes).max(axis=0)
    epochs["peak"] = np.maximum.reduceat(largest, firsts)
    at_peak = np.add.reduceat(largest == np.repeat(epochs["peak"], counts), firsts, dtype=np.int32)
    at_peak[at_peak == 1] = 0  # Every epoch reaches its peak once.
    epochs["seconds_at_peak"] = at_peak / counts * SHORT_EPOCH_SECONDS
    return epochs


def enmo_mg(epochs: np.ndarray, calibration: Calibration) -> np.ndarray:
    """Each epoch's mean Euclidean norm minus one (ENMO), with negative samples set to 0.

    After calibration it is an estimate that may be under 0; the errors cancel in a mean.
    """
    if not calibration.is_applied:
        return epochs["enmo"] * 1000
    change = _enmo(calibration(epochs["kept"]).T) - _enmo(epochs["kept"].T)
    return (epochs["enmo"] + change.mean(axis=0)) * 1000


def clipped_seconds(epochs: np.ndarray) -> float:
    """The time for which an axis stays at the limit of a usual sensor range."""
    peak = float(epochs["peak"].max(initial=0))
    if not any(abs(peak / each - 1) < 0.05 for each in _RANGES_G):
        return 0
    return float(epochs["seconds_at_peak"][epochs["peak"] > 0.95 * peak].sum())


def _enmo(axes: np.ndarray) -> np.ndarray:
    x, y, z = axes
    return np.maximum(np.sqrt(x * x + y * y + z * z) - 1, 0)
