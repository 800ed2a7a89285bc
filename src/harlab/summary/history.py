"""Totals by hour of the day, day, week, month and year, on each recording's own wall clock."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from harlab.inference import Totals
from harlab.summary.summary import Entry, Summary, unix_time

PERIODS: dict[str, Callable[[datetime], str]] = {
    "hour": lambda moment: f"{moment:%H}",
    "day": lambda moment: f"{moment:%Y-%m-%d}",
    "week": lambda moment: f"{moment:%G-W%V}",
    "month": lambda moment: f"{moment:%Y-%m}",
    "year": lambda moment: f"{moment:%Y}",
}
# Every zone's hours begin on a quarter of an hour of UTC.
_SLOT_SECONDS = 900


def history(summary: Summary) -> dict[str, dict[str, Totals]]:
    """Classified time for each period and each of its values; empty without dates."""
    periods: dict[str, dict[str, Totals]] = {}
    for entry in summary.entries:
        for moment, totals in _slots(entry, summary.model.info.classes):
            for period, name_of in PERIODS.items():
                known, name = periods.setdefault(period, {}), name_of(moment)
                known[name] = known[name] + totals if name in known else totals
    return {period: dict(sorted(known.items())) for period, known in periods.items()}


def wall_clock(start: datetime, seconds: float) -> datetime:
    """The moment `seconds` after `start`, across a change to or from summer time."""
    moment = datetime.fromtimestamp(unix_time(start) + seconds, start.tzinfo or UTC)
    return moment if start.tzinfo else moment.replace(tzinfo=None)


def _slots(entry: Entry, classes: list[str]) -> list[tuple[datetime, Totals]]:
    if entry.start is None:
        return []
    origin = unix_time(entry.start)
    ends = origin + entry.timeline.end
    starts = ends - entry.timeline.seconds
    slots = []
    for slot in np.unique(np.r_[starts, ends] // _SLOT_SECONDS) * _SLOT_SECONDS:
        edges = slot, slot + _SLOT_SECONDS
        rows = slice(np.searchsorted(ends, edges[0]), np.searchsorted(starts, edges[1]))
        inside = np.clip(ends[rows], *edges) - np.clip(starts[rows], *edges)
        if inside.sum() > 1e-3:
            totals = Totals.of(replace(entry.timeline[rows], seconds=inside), classes)
            slots.append((wall_clock(entry.start, slot - origin), totals))
    return slots
