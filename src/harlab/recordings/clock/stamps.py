"""Turn written timestamps into seconds on the wall clock."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, time, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from harlab.recordings.chunks import distinct
from harlab.recordings.dates import DayCounter
from harlab.recordings.zones import DAY, zone_written

_STAMP = (
    r"(?i)^\s*(?:0 days |(?P<date>.*?\d(?:[.日일]| г\.)?)[\sT_,]+)?"
    r"(?P<h>\d{1,2})[:-](?P<m>\d\d?)(?:[:-](?P<s>\d\d?))?"
    r"(?:[.,](?P<fraction>\d+)|[:_](?P<ms>\d{1,3})|:(?P<fine>\d{4,}))?[\s\x{202f}\x{a0}]*"
    r"(?:(?P<half>[ap])\.? ?m\b\.?)?\s*"
    r"(?P<zone>(?:[a-z][a-z_/]* ?)?(?:[+-]\d\d?(?::?\d\d)?)?(?: ?[\[(]?[a-z][\w/+ -]*[\])]?)?)\s*$"
)
# Hours and minutes joined by hyphens are a time only after a whole date.
_HAS_TIME = r"\d:\d|\d[\sT_]\d\d-\d\d-\d\d"
# Rewrite other spellings for `_STAMP`. An @ marks the end of a fraction that may be empty.
_RESPELLINGS = (
    (r"(\d[T _]\d\d)\.(\d\d)\.(\d\d)", r"\1:\2:\3"),
    (r"^(20\d{6})[T _-]?(\d\d)(\d\d)(\d\d)[._]?(\d*)", r"\1 \2:\3:\4.\5@"),
    # A column for each field.
    (r"^((?:\d{4} \d+ \d+ )?)(\d\d?) (\d\d?) (\d[\d.]*)(?: (\d{1,3}))?$", r"\1\2:\3:\4:\5@"),
    (r"[.:]?@", ""),
    (r"^(\d\d?:\d\d:[\d.,:]+) (\d+[-/.]\w+[-/.]\d+)$", r"\2 \1"),
    (r"^(.*\d) (\d\d?:\d\d:\d\d.*) (\d{4})$", r"\1 \3 \2"),  # Java and C put the year last.
)
_ISO = r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?( ?(?:Z|[+-]\d\d:?\d\d)(?: ?\[.*\])?)?"


class TimestampParser:
    """Parses timestamps, chunk by chunk, to seconds since midnight of the first day."""

    def __init__(self, date_order: str | None, example: str) -> None:
        self._dates = DayCounter(date_order)
        self._latest: float | None = None
        self._respellings = []
        for pattern, spelling in _RESPELLINGS:
            example, count = re.subn(pattern, spelling, example)
            if count:
                self._respellings.append((pattern, spelling))

    def origin(self, notes: list[str]) -> datetime | None:
        """The wall clock at second 0, if the dates so far tell."""
        day = self._dates.first_day(notes)
        return datetime.combine(day, time()) if day else None

    def read(self, *columns: pa.Array) -> tuple[np.ndarray, list[str], np.ndarray]:
        """Seconds, the zones that are written, and which of them each row has.

        Several columns are the parts of one timestamp.
        """
        cells = columns[0]
        if columns[1:]:
            cells = pc.binary_join_element_wise(*columns, _array_of(" ")[0])
        if len(cells) and (match := re.fullmatch(_ISO, cells[0].as_py())):
            with suppress(pa.ArrowInvalid):
                zone = match[1] or ""
                return self._read_iso(cells, zone), [zone], np.zeros(len(cells), int)
        for pattern, spelling in self._respellings:
            cells = pc.replace_substring_regex(cells, pattern, spelling)
        parts = pc.extract_regex(cells, _STAMP)
        valid = pc.and_(parts.is_valid(), pc.match_substring_regex(cells, _HAS_TIME))
        parts = parts.filter(valid)
        seconds = np.full(len(cells), np.nan)
        if not len(parts):
            return seconds, [""], np.zeros(len(cells), int)
        rows = np.from_dlpack(valid.cast(pa.uint8())).view(bool)
        seconds[rows] = self._seconds(parts)
        zones, numbers = distinct(parts.field("zone"))
        return seconds, zones, numbers[np.maximum(np.cumsum(rows) - 1, 0)]

    def _read_iso(self, cells: pa.Array, zone: str) -> np.ndarray:
        """The fast path for ISO 8601 with a constant zone, twenty times as fast as the regex."""
        first_day = self._dates.day(cells[0].as_py()[:10])
        if zone:
            if not pc.all(pc.ends_with(cells, zone)).as_py():
                raise pa.ArrowInvalid("the zone changes")
            cells = pc.utf8_slice_codeunits(cells, 0, -len(zone))
        nanoseconds = np.from_dlpack(cells.cast(pa.timestamp("ns")).view(pa.int64()))
        midnight = nanoseconds[0] - nanoseconds[0] % (DAY * 10**9)
        return (nanoseconds - midnight) / 1e9 + first_day * DAY

    def _seconds(self, parts: pa.StructArray) -> np.ndarray:
        def each(name: str, meaning: Callable[[str], float]) -> np.ndarray:
            texts, numbers = distinct(parts.field(name))
            return np.array([meaning(text) for text in texts], float)[numbers]

        def number(name: str, prefix: str = "0") -> np.ndarray:
            digits = pc.utf8_replace_slice(parts.field(name), 0, 0, prefix)
            return np.from_dlpack(digits.cast(pa.float64()))

        hours, minutes = number("h"), number("m")
        fraction = number("fraction", "0.") + number("fine", "0.") + number("ms") / 1000
        half = each("half", lambda text: {"a": 0, "p": 12}.get(text.lower(), np.nan))
        hours = np.where(np.isnan(half), hours, hours % 12 + half)
        clock = hours * 3600 + minutes * 60 + number("s") + fraction
        if parts[0]["date"].as_py() or self._dates.first:
            return clock + each("date", self._dates.day) * DAY
        if not parts[0]["s"].as_py():  # A spreadsheet shows a time with fractions as mm:ss.0.
            return self._unwrap(hours * 60 + minutes + fraction, 3600)
        return self._unwrap(clock, DAY)

    def _unwrap(self, clock: np.ndarray, period: int) -> np.ndarray:
        before = clock[0] if self._latest is None else self._latest
        clock = np.unwrap(np.r_[before, clock], period=period)[1:]
        self._latest = clock[-1]
        return clock


def read_moment(text: str, date_order: str | None, notes: list[str]) -> datetime | None:
    parser = TimestampParser(date_order, text)
    (seconds,), (zone,), _ = parser.read(_array_of(text))
    origin = parser.origin(notes)
    if origin is None or not 0 <= seconds < DAY:
        return None
    return (origin + timedelta(seconds=seconds)).replace(tzinfo=zone_written(zone))


def _array_of(text: str) -> pa.Array:
    """An array of one string. `pa.array` imports pandas, which slows a short run."""
    data = text.encode()
    offsets = np.array([0, len(data)], np.int32)
    return pa.StringArray.from_buffers(1, pa.py_buffer(offsets), pa.py_buffer(data))
