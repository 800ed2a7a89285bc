"""Tie a recording to the calendar."""

from dataclasses import replace
from datetime import tzinfo

from harlab.recordings.recording import Recording, noted
from harlab.recordings.timebase import Timebase
from harlab.recordings.zones import ClockChanges, shifts_at


def dated(
    recording: Recording,
    timebase: Timebase,
    first: float | None,
    corrections: ClockChanges,
    zone: tzinfo | None,
) -> Recording:
    """It begins at the second `first` of the `timebase`, or with None after that was reset."""
    start, changes = (None, ()) if first is None else timebase.wall_clock(first, zone)
    if start is None or first is None:
        note = "dates left out, as the clock was set back or is wrong"
        return noted(recording, [note]) if timebase.origin else recording
    own = tuple((moment - first, shift) for moment, shift in corrections)
    moments = sorted({moment for moment, _ in (*changes, *own)})
    both = tuple((at, float(shifts_at(changes, at) + shifts_at(own, at))) for at in moments)
    return replace(recording, start=start, clock_changes=both)
