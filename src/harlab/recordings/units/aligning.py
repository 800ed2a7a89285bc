"""Interpolate one sensor at the timestamps of another."""

from dataclasses import replace

import numpy as np

from harlab.recordings.clock.streams import Track
from harlab.recordings.limits import PAUSE_SECONDS

_JUDGED_ROWS = 50_000


def aligned(track: Track, axis: int, main: Track) -> np.ndarray:
    """One axis of `track` at the times of `main`, with NaN in the gaps of `track`."""
    column = track.series.values[:, axis]
    known = ~np.isnan(column) & np.isfinite(track.series.time)
    if track.series.time is main.series.time:
        if known.all() or not known.any():
            return column
        # Rows, not times, say which samples belong together when the clock restarts.
        rows = np.arange(len(column))
        return np.interp(rows, rows[known], column[known])
    time, first = np.unique(track.series.time[known], return_index=True)
    wanted = np.nan_to_num(main.series.time)
    own, other = track.timebase.origin, main.timebase.origin
    if track.layout.time.spelling and own and other and bool(own.tzinfo) == bool(other.tzinfo):
        time += (own - other).total_seconds()  # Each counts from its own first midnight.
    result = np.interp(wanted, time, column[known][first])
    after = np.searchsorted(time, wanted).clip(0, len(time) - 1)
    nearest = np.minimum(abs(time[after] - wanted), abs(time[after - 1] - wanted))
    result[nearest > PAUSE_SECONDS] = np.nan
    return result


def along_gravity(track: Track, gravity: Track) -> float:
    """The mean acceleration along the vertical: 1 g or nothing, however a limb swings."""
    track, gravity = (replace(each, series=each.series[:_JUDGED_ROWS]) for each in (track, gravity))
    if not gravity.is_complete.any():
        return np.nan
    vertical = np.stack([aligned(gravity, axis, track) for axis in range(3)], axis=1)
    length = np.linalg.norm(vertical, axis=1)
    rows = track.is_complete & (length > 0)
    along = (track.series.values[rows, :3] * vertical[rows]).sum(axis=1) / length[rows]
    return abs(float(along.mean())) if len(along) else np.nan
