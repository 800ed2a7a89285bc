"""Each sleep period, by the local clock."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from harlab.inference.sleep import Period
from harlab.summary.entries import Entry
from harlab.summary.history import wall_clock

# Of a valid night, at least this share has a class.
_LEAST_WORN = 0.9


@dataclass(frozen=True)
class Night:
    """Its `date` is that of the evening: sleep that begins before noon is of the day before.

    An undated recording's night has no date, onset and waking.
    """

    date: str
    valid: bool
    onset: str = ""
    waking: str = ""
    period_seconds: float = 0
    sleep_seconds: float = 0

    @property
    def efficiency(self) -> float | None:
        return self.sleep_seconds / self.period_seconds if self.period_seconds else None


def nights_of(entries: list[Entry]) -> list[Night]:
    clocks = dict.fromkeys(entry.sleep for entry in entries)
    return [
        _night(period, [entry for entry in entries if entry.sleep is sleep])
        for sleep in clocks
        for period in sleep.periods
    ]


def _night(period: Period, entries: list[Entry]) -> Night:
    parts = [e.totals_between(period.start - e.offset, period.end - e.offset) for e in entries]
    seconds = period.end - period.start, sum(each.sleep_seconds for each in parts)
    is_worn = sum(each.classified_seconds for each in parts) >= _LEAST_WORN * seconds[0]
    if entries[0].recording.start is None:
        return Night("", period.is_whole and is_worn, "", "", *seconds)
    onset, waking = (_local(moment, entries) for moment in (period.start, period.end))
    texts = (each.isoformat(timespec="minutes") for each in (onset, waking))
    date = (onset - timedelta(hours=12)).date().isoformat()
    return Night(date, period.is_whole and is_worn, next(texts), next(texts), *seconds)


def _local(moment: float, entries: list[Entry]) -> datetime:
    """By the clock of the recording that holds it, or comes nearest."""
    entry = min(
        entries, key=lambda e: max(e.offset - moment, moment - e.offset - e.measured.duration)
    )
    return wall_clock(entry.recording, np.array([moment - entry.offset]))[0]
