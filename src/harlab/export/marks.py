"""Hashes of short runs of samples, which identify recordings under any name or in any folder."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

RUN = 16
# A coarse sensor at rest repeats itself, so a run counts only if it has this many values.
_FEWEST_DISTINCT = 12
_MOST_MARKS = 12
# Machines may differ in the last bits of a resampled value.
_IGNORED_BITS = 12
_WEIGHTS = np.cumprod(np.full(RUN, 0x9E3779B97F4A7C15, np.uint64))
_SAMPLE_WEIGHTS = np.cumprod(np.full(3, 0xD6E8FEB86659FD93, np.uint64))


def marks_of(values: np.ndarray, rows: np.ndarray) -> list[str]:
    """The hashes of a few runs, spread over these rows of `[window, sample, channel]`."""
    if values.shape[1] < RUN:
        return []
    runs = _sample_hashes(values[rows, :RUN])
    varied = runs[1 + np.count_nonzero(np.diff(np.sort(runs)), axis=1) >= _FEWEST_DISTINCT]
    return [f"{each:012x}" for each in _run_hashes(varied[:: 1 + len(varied) // _MOST_MARKS])]


def marks_in(values: np.ndarray, rows: np.ndarray, marks: set[str]) -> set[str]:
    """Those of the marks that these windows hold, at any offset."""
    if not marks:
        return set()
    runs = _run_hashes(sliding_window_view(_sample_hashes(values[rows]), RUN, axis=1))
    wanted = np.array([int(each, 16) for each in marks], np.uint64)
    return {f"{each:012x}" for each in np.intersect1d(wanted, runs)}


def _sample_hashes(windows: np.ndarray) -> np.ndarray:
    bits = windows[..., :3].astype(np.float32).view(np.uint32) >> _IGNORED_BITS
    return bits.astype(np.uint64) @ _SAMPLE_WEIGHTS[: bits.shape[-1]]


def _run_hashes(runs: np.ndarray) -> np.ndarray:
    return (runs @ _WEIGHTS) >> 16
