"""Totals by hour of the day, day, week, month and year, on each recording's own wall clock."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta

import numpy as np

from harlab.inference import Totals
from harlab.recordings import Recording
from harlab.summary.entries import Entry
from harlab.summary.summary import Summary

PERIODS: dict[str, Callable[[datetime], str]] = {
    "hour": lambda moment: f"{moment:%H}",
    "day": lambda moment: f"{moment:%Y-%m-%d}",
    "week": lambda moment: f"{moment:%G-W%V}",
    "month": lambda moment: f"{moment:%Y-%m}",
    "year": lambda moment: f"{moment:%Y}",
}
_HOUR = 3600


def history(summary: Summary) -> dict[str, dict[str, Totals]]:
    """All dated time, for each period and each of its values; empty without dates."""
    periods: dict[str, dict[str, Totals]] = {}
    for entry in summary.entries:
        for moment, totals in _hours(entry):
            for period, name_of in PERIODS.items():
                known, name = periods.setdefault(period, {}), name_of(moment)
                known[name] = known[name] + totals if name in known else totals
    return {period: dict(sorted(known.items())) for period, known in periods.items()}


def undated(summary: Summary) -> Totals:
    """The time that `history` cannot hold."""
    parts = (entry.totals for entry in summary.entries if not entry.recording.start)
    return sum(parts, Totals.zero(summary.model.info.classes))


def wall_clock(recording: Recording, elapsed: np.ndarray) -> list[datetime]:
    """What the local clock showed so many seconds into a dated recording, with no zone."""
    epoch = datetime(1970, 1, 1)
    return [epoch + timedelta(seconds=s) for s in recording.local_seconds(elapsed).tolist()]


def _hours(entry: Entry) -> Iterator[tuple[datetime, Totals]]:
    if entry.recording.start is None:
        return
    edges = _hour_edges(entry.recording, entry.measured.duration)
    moments = wall_clock(entry.recording, (edges[:-1] + edges[1:]) / 2)
    for start, end, moment in zip(edges, edges[1:], moments, strict=False):
        totals = entry.totals_between(start, end)
        if totals.spanned_seconds > 1e-3:
            yield moment, totals


def local_edges(recording: Recording, duration: float, step: float) -> np.ndarray:
    """The start, the end, each change of the clock, and each of its whole `step`s of seconds.

    A zone's clock changes on a quarter of an hour, and by whole quarters, so `step` divides that.
    """
    changes = [moment for moment, _ in recording.clock_changes]
    settings = np.array([0.0, *changes])
    firsts = settings - recording.local_seconds(settings) % step
    ticks = [
        np.arange(first, last, step)
        for first, last in zip(firsts, [*changes, duration], strict=True)
    ]
    return np.unique(np.concatenate([settings, *ticks, [duration]]).clip(0, duration))


def _hour_edges(recording: Recording, duration: float) -> np.ndarray:
    """The start, the end, and each moment between at which the local clock changes its hour."""
    edges = local_edges(recording, duration, _HOUR / 4)
    hours = recording.local_seconds((edges[:-1] + edges[1:]) / 2) // _HOUR
    return edges[np.r_[True, np.diff(hours) != 0, True]]
