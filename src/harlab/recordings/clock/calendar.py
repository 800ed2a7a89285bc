"""Parse a column of dates, whose day-month order may become clear only late in a file."""

import re
from datetime import date

from harlab.errors import HarlabError
from harlab.recordings.formats.dates import parse_date
from harlab.recordings.limits import MAX_SPAN_DAYS
from harlab.recordings.options import DATE_ORDERS


class DateParser:
    """Counts days from the first date. The order stays open until a date rules the others out."""

    def __init__(self, order: str | None) -> None:
        self._is_given = order is not None
        self._orders = [order] if order else list(DATE_ORDERS)
        self._first: str | None = None
        self._days: dict[str, float] = {}

    @property
    def is_used(self) -> bool:
        return self._first is not None

    def first_day(self, notes: list[str]) -> date | None:
        days = {order: self._date(self._first or "", order) for order in self._orders}
        if len(set(days.values())) > 1 and days.pop("ymd", None) and len(set(days.values())) == 1:
            notes.append("the year is taken to stand last; if it is first, give --date-order ymd")
        if len(set(days.values())) > 1:
            notes.append("dates left out, as day or month may be first: give --date-order")
            return None
        return next(iter(days.values()))

    def day(self, text: str) -> float:
        """The days from the first date to this one, or NaN if the text is no date."""
        if text not in self._days:
            self._days[text] = self._days_since_first(text)
        return self._days[text]

    def _days_since_first(self, text: str) -> float:
        first = self._first or text
        if not self.is_used and self._orders == ["ymd"] and re.search(r"\d\D+\d{4}$", text):
            self._orders = list(DATE_ORDERS)  # A spreadsheet has respelled the dates.
        days = {
            order: (day - first_day).days
            for order in self._orders
            if (day := self._date(text, order)) and (first_day := self._date(first, order))
        }
        if not days:
            return float("nan")
        if len(set(days.values())) > 1:  # Only one reading makes it the day after another.
            next_days = {o: n for o, n in days.items() if {n - 1, n + 1} & {*self._days.values()}}
            days = next_days or {o: n for o, n in days.items() if abs(n) <= MAX_SPAN_DAYS}
            if len(set(days.values())) != 1:
                raise HarlabError(f"{text} may be day or month first; give --date-order")
        self._first, self._orders = first, list(days)
        return days[self._orders[0]]

    def _date(self, text: str, order: str) -> date | None:
        if not self._is_given and re.fullmatch(r"(\d\d?\. ?){2}\d+\.?", text):
            order = "dmy"  # Dots are written day first everywhere.
        return parse_date(text, order)
