"""A night for each sleep period, by the local clock."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from harlab.analysis.summary import Analysis
from harlab.inference.sleep_periods import Period

# A night is valid only if at least this share of it has a class.
_LEAST_WORN = 0.9
# These are unknown where no sleep was looked for.
SLEEP_FIGURES = "sleep", "sleep_period", "waking_sedentary", "daytime_sedentary"


@dataclass(frozen=True)
class Night:
    """A sleep period, dated by its evening, or the day before if sleep usually begins before noon.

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


def nights_of(analyses: list[Analysis]) -> list[Night]:
    clocks = dict.fromkeys(analysis.sleep for analysis in analyses)
    return [
        _night(period, [analysis for analysis in analyses if analysis.sleep is sleep])
        for sleep in clocks
        for period in sleep.periods
    ]


def _night(period: Period, analyses: list[Analysis]) -> Night:
    parts = [e.totals_between(period.start - e.offset, period.end - e.offset) for e in analyses]
    seconds = period.end - period.start, sum(each.sleep_seconds for each in parts)
    is_worn = sum(each.classified_seconds for each in parts) >= _LEAST_WORN * seconds[0]
    if analyses[0].recording.start is None:
        return Night("", period.is_whole and is_worn, "", "", *seconds)
    onset, waking = (_local(moment, analyses) for moment in (period.start, period.end))
    texts = (each.isoformat(timespec="minutes") for each in (onset, waking))
    usual = _local(analyses[0].sleep.usual_onset, analyses)
    date = (usual + timedelta(days=period.day, hours=-12)).date().isoformat()
    return Night(date, period.is_whole and is_worn, next(texts), next(texts), *seconds)


def _local(moment: float, analyses: list[Analysis]) -> datetime:
    """The local time, by the clock of the recording that holds this moment or is nearest."""
    analysis = min(analyses, key=lambda e: max(e.offset - moment, moment - e.offset - e.duration))
    return analysis.wall_clock(np.array([moment - analysis.offset]))[0]
