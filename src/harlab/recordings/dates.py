"""Turn written dates and times into seconds."""

import re
from collections.abc import Callable
from datetime import date, datetime, timedelta, timezone

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from dateutil import parser

from harlab.errors import HarlabError

_DAY = 86400
_STAMP = (
    r"(?i)^\s*(?:0 days |(?P<date>.*?\d)[\sT_,]+)?"
    r"(?P<h>\d{1,2})[:-](?P<m>\d\d?)(?:[:-](?P<s>\d\d?))?"
    r"(?:[.,](?P<fraction>\d+)|[:_](?P<ms>\d{1,3})|:(?P<fine>\d{4,}))?[\s\x{202f}\x{a0}]*"
    r"(?P<half>[ap])?\.?m?\.?\s*(?P<zone>(?:Z|UTC|GMT)?(?:[+-]\d\d(?::?\d\d)?)?)\s*$"
)
_DOTTED_TIME = r"(\d[T ]\d\d)\.(\d\d)\.(\d\d)"
# Hours and minutes joined by hyphens are a time only after a whole date.
_HAS_TIME = r"\d:\d|\d[\sT_]\d\d-\d\d-\d\d"


class WrittenClock:
    """Reads a column of text, chunk by chunk, as seconds since its first midnight.

    Whether 01/02 is January or February stays open until a date settles it.
    """

    def __init__(self, date_order: str | None) -> None:
        self._orders = [date_order] if date_order else ["dmy", "mdy"]
        self._first_date: str | None = None
        self._days: dict[str, float] = {}
        self._first_offset: float | None = None
        self._latest: float | None = None

    @property
    def is_ambiguous(self) -> bool:
        return len(self._first_days()) > 1

    @property
    def origin(self) -> datetime | None:
        """The moment that is second 0, if the dates so far tell."""
        days = self._first_days()
        if len(days) != 1:
            return None
        offset = self._first_offset
        zone = None if offset is None else timezone(timedelta(seconds=offset))
        return datetime.combine(days.pop(), datetime.min.time(), zone)

    def seconds(self, cells: pa.Array) -> np.ndarray:
        cells = pc.replace_substring_regex(cells, _DOTTED_TIME, r"\1:\2:\3")
        parts = pc.extract_regex(cells, _STAMP)
        valid = pc.and_(parts.is_valid(), pc.match_substring_regex(cells, _HAS_TIME))
        result = np.full(len(cells), np.nan)
        parts = parts.filter(valid)
        if len(parts):
            result[valid.to_numpy(zero_copy_only=False)] = self._seconds(parts)
        return result

    def _seconds(self, parts: pa.StructArray) -> np.ndarray:
        def number(name: str, prefix: str = "0") -> np.ndarray:
            digits = pc.binary_join_element_wise(prefix, parts.field(name), "")
            return digits.cast(pa.float64()).to_numpy()

        def each(name: str, meaning: Callable[[str], float]) -> np.ndarray:
            coded = parts.field(name).dictionary_encode()
            known = np.array([meaning(text) for text in coded.dictionary.to_pylist()], float)
            return known[coded.indices.to_numpy()]

        hours, minutes = number("h"), number("m")
        fraction = number("fraction", "0.") + number("fine", "0.") + number("ms") / 1000
        half = each("half", lambda text: {"a": 0, "p": 12}.get(text.lower(), np.nan))
        hours = np.where(np.isnan(half), hours, hours % 12 + half)
        clock = hours * 3600 + minutes * 60 + number("s") + fraction
        if parts[0]["date"].as_py() or self._first_date:
            return clock + each("date", self._day) * _DAY - each("zone", self._offset_change)
        if not parts[0]["s"].as_py():  # A spreadsheet shows a time with fractions as mm:ss.0.
            return self._unwrap(hours * 60 + minutes + fraction, 3600)
        return self._unwrap(clock, _DAY)

    def _unwrap(self, clock: np.ndarray, period: int) -> np.ndarray:
        before = clock[0] if self._latest is None else self._latest
        clock = np.unwrap(np.r_[before, clock], period=period)[1:]
        self._latest = clock[-1]
        return clock

    def _first_days(self) -> set[date]:
        days = (_parse_date(self._first_date or "", order) for order in self._orders)
        return {day for day in days if day}

    def _day(self, text: str) -> float:
        if text not in self._days:
            self._days[text] = self._days_since_first(text)
        return self._days[text]

    def _days_since_first(self, text: str) -> float:
        first = self._first_date or text
        days = {
            order: (day - first_day).days
            for order in self._orders
            if (day := _parse_date(text, order)) and (first_day := _parse_date(first, order))
        }
        if not days:
            return np.nan
        if len(set(days.values())) > 1:  # Only one reading makes it the day after another.
            days = {o: n for o, n in days.items() if {n - 1, n + 1} & set(self._days.values())}
            if len(days) != 1:
                raise HarlabError(f"{text} may be day or month first; give --date-order")
        self._first_date, self._orders = first, list(days)
        return days[self._orders[0]]

    def _offset_change(self, text: str) -> float:
        if not text:
            return 0
        offset = utc_offset(text)
        if abs(offset) >= _DAY:
            return np.nan
        if self._first_offset is None:
            self._first_offset = offset
        return offset - self._first_offset


def utc_offset(text: str) -> int:
    """Seconds east of UTC in a text that ends like `+02:00`."""
    match = re.search(r"([+-])(\d\d):?(\d\d)?$", text)
    return int(f"{match[1]}1") * (int(match[2]) * 3600 + int(match[3] or 0) * 60) if match else 0


def read_moment(text: str, date_order: str | None) -> datetime | None:
    clock = WrittenClock(date_order)
    seconds = clock.seconds(pa.array([text]))[0]
    return clock.origin + timedelta(seconds=seconds) if clock.origin and seconds >= 0 else None


def _parse_date(text: str, order: str) -> date | None:
    try:
        if match := re.fullmatch(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", text):
            day, month, year = int(match[1]), int(match[3]), int(match[4])
            if order == "mdy" and match[2] != ".":  # Dots are written day first everywhere.
                day, month = month, day
            return date(year + 2000 * (year < 100), month, day)
        # Two defaults give two answers if the text lacks a part.
        days = {parser.parse(text, default=datetime(n, n, n)).date() for n in (1, 3)}
        return days.pop() if len(days) == 1 else None
    except (ValueError, OverflowError):
        return None
