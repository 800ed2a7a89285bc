"""The one resampler and the one window cutter, shared by training and prediction."""

import math
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

# How many grid steps the anti-aliasing filter reaches to each side.
FILTER_REACH = 10
# A source up to this many times as fast as the grid aliases too little to need a filter.
_RATE_TOLERANCE = 1.1
_CUTOFF_OF_NYQUIST = 0.85
_ROUNDING_STEPS = 1e-6


def gapless_runs(time: np.ndarray, max_gap: float) -> list[slice]:
    """The gap-free segments: runs in which time advances by at most `max_gap` seconds a step."""
    steps = np.diff(time)
    cuts = np.flatnonzero((steps <= 0) | (steps > max_gap)) + 1
    edges = [0, *cuts.tolist(), len(time)]
    return [slice(start, stop) for start, stop in pairwise(edges) if stop > start]


def oversampling(source_rate: float, rate: float) -> int:
    """The factor by which to oversample the grid for the anti-aliasing filter; 1 for no filter."""
    return 1 if source_rate <= rate * _RATE_TOLERANCE else 2 * math.ceil(source_rate / rate)


def grid_length(seconds: float, rate: float) -> int:
    """The number of grid points from 0 to `seconds`, both included."""
    return math.floor(seconds * rate + _ROUNDING_STEPS) + 1


def resample(time: np.ndarray, values: np.ndarray, rate: float) -> np.ndarray:
    """Resample one segment to `rate`, from its first timestamp to its last."""
    elapsed = time - time[0]
    source_rate = (len(time) - 1) / elapsed[-1] if len(time) > 1 else rate
    points = range(grid_length(elapsed[-1], rate))
    return sample_grid(elapsed, values, rate, points, oversampling(source_rate, rate))


def sample_grid(
    time: np.ndarray, values: np.ndarray, rate: float, points: range, factor: int
) -> np.ndarray:
    """The signal at the times `points / rate`, low-pass filtered when `factor` is above 1.

    A point depends only on the samples within `FILTER_REACH` steps of it, so a stream can be
    resampled piece by piece. Beyond its ends the signal holds its value.
    """
    reach = FILTER_REACH * factor if factor > 1 else 0
    fine_points = np.arange(points.start * factor - reach, (points.stop - 1) * factor + reach + 1)
    fine_time = fine_points / (rate * factor)
    result = np.zeros((len(points), values.shape[1]), np.float32)
    for channel in range(values.shape[1]):
        if not values[:, channel].any():
            continue
        fine = np.interp(fine_time, time, values[:, channel])
        if reach:
            # On rows that overlap, `@` takes over twice as long.
            rows = sliding_window_view(fine, 2 * reach + 1)[::factor]
            fine = np.einsum("pt,t->p", rows, _low_pass(reach, factor))
        result[:, channel] = fine
    return result


def _low_pass(reach: int, factor: int) -> np.ndarray:
    # A Kaiser-windowed sinc in NumPy: importing scipy.signal would double `predict`'s start-up.
    taps = np.sinc(np.arange(-reach, reach + 1) * _CUTOFF_OF_NYQUIST / factor)
    taps *= np.kaiser(2 * reach + 1, 5.0)
    return taps / taps.sum()


def cut_windows(signal: np.ndarray, length: int, hop: int) -> np.ndarray:
    """A read-only view `[window, length, channel]`; window `i` starts at sample `i * hop`."""
    if len(signal) < length:
        return np.empty((0, length, signal.shape[1]), signal.dtype)
    return sliding_window_view(signal, length, axis=0)[::hop].transpose(0, 2, 1)


def constants() -> dict[str, float]:
    """The resampler's constants, for the browser app's port of it."""
    return {
        "filter_reach": FILTER_REACH,
        "rate_tolerance": _RATE_TOLERANCE,
        "cutoff_of_nyquist": _CUTOFF_OF_NYQUIST,
    }
