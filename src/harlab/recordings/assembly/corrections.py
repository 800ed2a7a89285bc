"""Undo corrections that set the wall clock back during a recording, and date the recording."""

from dataclasses import replace
from datetime import tzinfo

import numpy as np

from harlab.recordings.recording import Recording, noted
from harlab.recordings.series import Series
from harlab.recordings.timebase import Timebase
from harlab.recordings.zones import ClockChanges, shifts_at

_ALWAYS_SECONDS = 5
# From one side of the date line to the other.
_MOST_SECONDS = 26 * 3600
_LEAST_ROWS = 3
_LEAST_ROWS_PER_CORRECTION = 20


def is_correction(back: float, elapsed: float) -> bool:
    """Whether a jump back is a correction. One to near the start, or beyond, is a restart."""
    return back <= max(_ALWAYS_SECONDS, min(0.8 * elapsed, _MOST_SECONDS))


def undo_corrections(series: Series) -> ClockChanges:
    """Remove backward jumps from `series.time` in place, and return them on the corrected time."""
    time = series.time
    falls = np.flatnonzero(time[1:] < time[:-1]) + 1
    if not len(falls) or len(falls) * _LEAST_ROWS_PER_CORRECTION > len(time):
        return ()
    edges, shifts, first = np.r_[0, falls, len(time)], [0.0], time[0]
    for before, row, after in zip(edges, edges[1:], edges[2:], strict=False):
        back, shift = time[row - 1] - time[row], 0.0
        if _overlaps_in_time(series[before:row], series[row:after]):
            if not is_correction(back, time[row - 1] - first):
                break  # What follows is of another clock.
            shift = back + np.median(np.diff(time[max(before, row - 100) : row]))
        shifts.append(shifts[-1] + shift)
    shifts += shifts[-1:] * (len(edges) - 1 - len(shifts))
    for start, stop, shift in zip(edges, edges[1:], shifts, strict=False):
        time[start:stop] += shift
    changed = np.flatnonzero(np.diff(shifts))
    return tuple((float(time[falls[each]]), -float(shifts[each + 1])) for each in changed)


def correction_notes(changes: ClockChanges) -> list[str]:
    if not changes:
        return []
    times = f" in {len(changes):,} steps" if len(changes) > 1 else ""
    return [f"the clock was set back by {round(-changes[-1][1], 2):,g} s{times}; no time is lost"]


def dated(
    recording: Recording,
    timebase: Timebase,
    first: float | None,
    corrections: ClockChanges,
    zone: tzinfo | None,
) -> Recording:
    """Add the start and clock changes. `first` is seconds on `timebase`, or None after a reset."""
    start, changes = (None, ()) if first is None else timebase.wall_clock(first, zone)
    if start is None or first is None:
        note = "dates left out, as the clock was set back or is wrong"
        return noted(recording, [note]) if timebase.origin else recording
    own = tuple((moment - first, shift) for moment, shift in corrections)
    moments = sorted({moment for moment, _ in (*changes, *own)})
    both = tuple((at, float(shifts_at(changes, at) + shifts_at(own, at))) for at in moments)
    return replace(recording, start=start, clock_changes=both)


def _overlaps_in_time(before: Series, after: Series) -> bool:
    """Whether both have samples of their own for the same time, unlike late or repeated rows."""
    again = after[: np.searchsorted(after.time, before.time[-1], side="right")]
    first, last = np.searchsorted(before.time, [again.time[0] - 1e-6, again.time[-1] + 1e-6])
    few, many = sorted([last - first, len(again)])
    if few < max(_LEAST_ROWS, many / 2):
        return False
    return not np.array_equal(before.values[first : first + few, :3], again.values[:few, :3])
