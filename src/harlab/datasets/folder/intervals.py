"""Find the samples of a manifest's intervals, on whichever clock their times are."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC

import numpy as np

from harlab.datasets.folder.manifest import Entry
from harlab.errors import HarlabError
from harlab.recordings import ReadOptions, Recording
from harlab.recordings.clock.counters import unix_seconds
from harlab.recordings.clock.stamps import read_moment
from harlab.recordings.options import TIME_UNITS
from harlab.recordings.zones import DAY, wall_seconds

# Samples count from 0 and an interval ends before its `end`; rows count from 1 and include it.
UNITS = (*TIME_UNITS, "samples", "rows")
ORIGINS = ("first_sample", "time_column", "midnight")
_NUMBER, _HOURS, _LOCAL, _UNIVERSAL = "numbers", "hours", "local dates", "Unix time"
# Such as 14:30, which is minutes and seconds, or a time of day.
_MINUTES = "minutes"
# Labels may run on a little after the recording: by this share of its length, and these seconds.
_OVERRUN_SHARE, _OVERRUN_SECONDS = 0.5, 5
_ROUNDING_SECONDS = 1e-5


@dataclass(frozen=True)
class Intervals:
    """`spans` is `[entry, 2]`, with an infinite value where a row gives none."""

    kind: str
    spans: np.ndarray

    @property
    def is_dated(self) -> bool:
        return self.kind in (_LOCAL, _UNIVERSAL)


@dataclass(frozen=True)
class Clocks:
    """Reads the times of a manifest. What `unit` and `origin` leave open, the times must tell."""

    unit: str | None
    origin: str | None
    options: ReadOptions

    def __post_init__(self) -> None:
        for name, choices in (("unit", UNITS), ("origin", ORIGINS)):
            if (value := getattr(self, name)) not in (None, *choices):
                raise HarlabError(f"manifest_{name} is {value!r}, not one of {', '.join(choices)}")

    def intervals(self, entries: Sequence[Entry]) -> Intervals:
        kinds, spans = set(), np.tile([-math.inf, math.inf], (len(entries), 1))
        for span, entry in zip(spans, entries, strict=True):
            for place, role in enumerate(("start", "end")):
                if role in entry.times:
                    kind, span[place] = self._moment(entry.times[role], entry.units[role])
                    kinds.add(kind)
            if "duration" in entry.times and span[0] > -math.inf and span[1] == math.inf:
                span[1] = span[0] + self._duration(entry, kind, span[0])
            if self.unit == "rows":
                span[0] -= 1
            day = DAY / 60 if kinds == {_MINUTES} else DAY
            if kinds <= {_HOURS, _MINUTES} and span[1] < span[0] - day / 2:  # It passes midnight.
                span[1] += day
            if not span[0] < span[1]:
                start, end = entry.times.get("start"), entry.times.get("end", "no end")
                raise HarlabError(f"a row runs from {start} to {end}; put its start before its end")
        kinds -= {_MINUTES} if _HOURS in kinds else set()
        if len(kinds) > 1:
            raise HarlabError(f"its times are both {' and '.join(sorted(kinds))}; use one kind")
        if kinds == {_HOURS} and np.isfinite(spans[:, 0]).all():  # The table may pass midnight.
            spans[1:] += DAY * np.cumsum(np.diff(spans[:, 0]) < -DAY / 2)[:, None]
        # An interval with no end lasts until the next begins.
        starts = np.r_[np.unique(spans[:, 0]), math.inf]
        following = starts[np.searchsorted(starts[:-1], spans[:, 0], side="right")]
        is_open = np.isinf(spans[:, 1]) & np.isfinite(spans[:, 0])
        spans[is_open, 1] = following[is_open]
        return Intervals(kinds.pop() if kinds else _NUMBER, spans)

    def samples(self, intervals: Intervals, recording: Recording) -> np.ndarray:
        """The first sample of each interval, and the one after its last."""
        spans, time = intervals.spans, recording.time
        if intervals.is_dated:
            clock = self._calendar(intervals.kind, recording)
        elif intervals.kind == "samples":
            clock = np.arange(len(time)) if recording.labels is None else recording.labels.rows
            if not _fits(spans, clock):
                raise HarlabError(
                    f"it has {len(time):,} samples, but the manifest labels up to "
                    f"{_last(spans):,.0f}; give manifest_unit"
                )
        else:
            clock, spans = self._elapsed(intervals, recording)
        return np.searchsorted(np.maximum.accumulate(clock), spans - _ROUNDING_SECONDS)

    def _duration(self, entry: Entry, kind: str, start: float) -> float:
        unit, written = entry.units["duration"] or entry.units["start"], entry.times["start"]
        is_scaled = isinstance(written, float) and written != start and not (unit or self.unit)
        if kind == _MINUTES or is_scaled:
            raise HarlabError(f"a duration after a start such as {written} is ambiguous; give ends")
        return self._moment(entry.times["duration"], unit)[1] - (self.unit == "rows")

    def _moment(self, value: float | str, unit: str) -> tuple[str, float]:
        if isinstance(value, str):
            if match := re.fullmatch(r"(?i)(\d+(?::\d\d?){1,2}(?:[.,]\d+)?) ?([ap]m)?", value):
                parts = [float(each) for each in match[1].replace(",", ".").split(":")]
                if match[2]:
                    parts = [parts[0] % 12 + 12 * (match[2].lower() == "pm"), *parts[1:], 0][:3]
                return _HOURS if parts[2:] else _MINUTES, float(np.polyval(parts, 60))
            if (moment := read_moment(value, self.options.date_order, [])) is None:
                raise HarlabError(
                    f"cannot read the time {value!r}; write dates as 2024-05-31 14:30:00, "
                    "or give --date-order"
                )
            if moment.tzinfo:
                return _UNIVERSAL, moment.timestamp()
            return _LOCAL, wall_seconds(moment)
        unit = self.unit or unit
        if unit == "frames":
            raise HarlabError("its times count frames; if those are samples, give manifest_unit")
        if unit in ("samples", "rows"):
            return "samples", value
        seconds = value * TIME_UNITS[unit] if unit else value
        if not self.origin and (unix := unix_seconds(seconds)) and (unix == seconds or not unit):
            return _UNIVERSAL, unix
        return _NUMBER, seconds

    def _calendar(self, kind: str, recording: Recording) -> np.ndarray:
        start = recording.start
        if start is None:
            raise HarlabError(
                f"it has no date, but the manifest has {kind}; give seconds, or manifest_origin"
            )
        is_universal = start.tzinfo == UTC and not self.options.zone
        if (kind == _UNIVERSAL and not start.tzinfo) or (kind != _UNIVERSAL and is_universal):
            raise HarlabError(
                "of it and the manifest, one is in local time and one in UTC; give --timezone"
            )
        if kind == _UNIVERSAL:
            return start.timestamp() + recording.time
        return recording.local_seconds(recording.time)

    def _elapsed(self, intervals: Intervals, recording: Recording) -> tuple[np.ndarray, np.ndarray]:
        """The one clock on which the intervals fit the recording, and the intervals on it."""
        spans, time = intervals.spans, recording.time
        own = time + recording.origin
        # With a rate, time counts rows, also those that could not be read.
        clocks = {
            "first_sample": (own if self.options.rate else time, spans),
            "time_column": (own, spans),
        }
        if intervals.kind in (_HOURS, _MINUTES) or self.origin == "midnight":
            of_day = spans * 60 if intervals.kind == _MINUTES else spans
            local = recording.local_seconds(time) if recording.start else own
            local = local - local[0] // DAY * DAY
            is_next_day = (of_day[:, 1:] < local[0]) & (time[-1] < DAY)
            if recording.start or recording.found.time_base.endswith("as text"):
                clocks = {
                    "first_sample": (time, spans),
                    "midnight": (local, of_day + DAY * is_next_day),
                }
        if self.origin:
            clocks = {self.origin: clocks.get(self.origin, (own, spans))}
        fitting = {name: each for name, each in clocks.items() if _fits(each[1], each[0])}
        if not fitting:
            raise HarlabError(
                f"it lasts {time[-1]:.1f} s, but the manifest labels up to {_last(spans):g} s; "
                f"correct it, or give manifest_unit ({', '.join(UNITS)})"
            )
        (first, chosen), *others = fitting.items()
        for other, (clock, own_spans) in others:
            is_known = np.isfinite(spans)
            apart = (own_spans[is_known] - clock[0]) - (chosen[1][is_known] - chosen[0][0])
            if (abs(apart) > 1).any():
                raise HarlabError(
                    "the manifest's times fit it in two ways; "
                    f"give manifest_origin: {first} or {other}"
                )
        if first == "midnight" and recording.start:
            self._calendar(_LOCAL, recording)  # It refuses local times for a clock in UTC.
        return chosen


def _fits(spans: np.ndarray, clock: np.ndarray) -> bool:
    latest = clock[-1] + (clock[-1] - clock[0]) * _OVERRUN_SHARE + _OVERRUN_SECONDS
    overlaps = (spans[:, 1] > clock[0]) & (spans[:, 0] <= clock[-1])
    return bool(_last(spans) <= latest and overlaps.all())


def _last(spans: np.ndarray) -> float:
    return float(spans[np.isfinite(spans)].max(initial=0))
