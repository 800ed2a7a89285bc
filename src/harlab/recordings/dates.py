"""The parser of written dates, whose day, month and year may stand in any order."""

import math
import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from harlab.errors import HarlabError
from harlab.recordings.limits import MAX_SPAN_DAYS
from harlab.recordings.options import DATE_ORDERS

_SPREADSHEETS_DAY_0 = date(1899, 12, 30)
_AMBIGUOUS = "may be day or month first; give --date-order"
# A date and a time with nothing between their digits.
RUN_TOGETHER = r"20\d\d(0[1-9]|1[012])[0-3]\d[0-2]\d[0-5]\d[0-5]\d(\.?\d+)?"
# How the months begin in the languages of western Europe; `strptime` knows only one language.
_MONTHS = (
    "jan|ene|gen", "f[eé][bv]", "m[aä]r|mr[tz]|maa", "a[pbv]r", "m[ae][yigj]", "jun|juin|giu",
    "jul|juil|lug", "aug|ao[uû]|ago", "se[pt]", "o[cktu]t", "nov", "d[eéi][czs]",
)  # fmt: skip


def order_stated(text: str) -> str | None:
    """The date order of a format such as `M/d/yyyy`, `ddd dd.MM.yy` or `%y%m%d` in the text."""
    text = re.sub(r"\bd{3,4}\b|'[^'\n]{1,4}'", " ", text.lower())
    text = re.sub(r"%-?([dmyb])", lambda field: field[1].replace("b", "m") * 2, text)
    for stated in re.findall(r"(?<![a-z])(?:[dmy]{1,8}[-/., 年月]{0,2}){1,3}", text):
        order = "".join(dict.fromkeys(re.findall("[dmy]", stated)))
        if len(order) == 3 and "yy" in stated:
            return order
    return None


def possible_dates(text: str, order: str | None) -> dict[str, date]:
    """The date that a text is under each order of fields. A given `order` stands for them all."""
    if order == "ymd" and re.search(r"\d\D+\d{4}$", text):
        order = None  # A spreadsheet has rewritten the dates.
    if order is None and re.fullmatch(r"(\d\d?\. ?){2}\d+\.?", text):
        order = "dmy"  # Dots are written day first everywhere.
    return {each: day for each in DATE_ORDERS if (day := _parse(text, order or each))}


def parse_dates(texts: Iterable[str], order: str | None) -> dict[str, date]:
    """Parse unrelated dates, or a spreadsheet's day numbers. Any one may settle the order."""
    possible = {}
    for text in sorted(texts):
        if re.fullmatch(r"[3-5]\d{4}([.,]\d+)?", text):
            day = _SPREADSHEETS_DAY_0 + timedelta(days=int(text[:5]))
            possible[text] = dict.fromkeys(DATE_ORDERS, day)
        else:
            possible[text] = possible_dates(re.sub(r"[ T]\d\d?:\d\d.*", "", text), order)
    orders = set(DATE_ORDERS).intersection(*filter(None, possible.values()))
    dates = {}
    for text, by_order in possible.items():
        if len(days := {by_order[each] for each in by_order.keys() & orders or by_order}) != 1:
            raise HarlabError(f"{text!r} {_AMBIGUOUS if days else 'is no date'}")
        dates[text] = days.pop()
    return dates


class DayCounter:
    """Counts a recording's days from its first date, as a later one may settle their order."""

    def __init__(self, order: str | None) -> None:
        self._order = order
        self._days: dict[str, float] = {}
        self.first: dict[str, date] = {}  # Under each order that is still possible.

    def first_day(self, notes: list[str]) -> date | None:
        days = set(self.first.values())
        year_last = {day for order, day in self.first.items() if order != "ymd"}
        if len(days) > 1 and len(year_last) == 1:
            notes.append("the year is taken to stand last; if it is first, give --date-order ymd")
            return year_last.pop()
        if len(days) > 1:
            notes.append("dates left out, as day or month may be first: give --date-order")
        return days.pop() if len(days) == 1 else None

    def day(self, text: str) -> float:
        """The days from the first date to this one, or NaN if the text is no date."""
        if text not in self._days:
            self._days[text] = self._days_since_first(text)
        return self._days[text]

    def _days_since_first(self, text: str) -> float:
        dates = possible_dates(text, self._order)
        first = self.first or dates
        days = {order: (dates[order] - first[order]).days for order in first if order in dates}
        if not days:
            return math.nan
        if len(set(days.values())) > 1:  # Only one order makes it the day after another.
            next_days = {o: n for o, n in days.items() if {n - 1, n + 1} & {*self._days.values()}}
            days = next_days or {o: n for o, n in days.items() if abs(n) <= MAX_SPAN_DAYS}
            if len(set(days.values())) != 1:
                raise HarlabError(f"{text} {_AMBIGUOUS}")
        self.first = {order: first[order] for order in days}
        return next(iter(days.values()))


def _parse(text: str, order: str) -> date | None:
    """A leading year of four digits and a month's name are recognised whatever the `order`."""
    fields = re.findall(r"\d+", text)
    lengths = [len(field) for field in fields]
    is_year_first = lengths[:1] == [4] or re.fullmatch(r"20\d\d(0\d|1[012])\d\d", text)
    if is_year_first and not order.startswith("y"):
        order = "ymd"
    words = re.findall(r"[^\W\d_]{3,}", text.lower())
    months = [n for word in words for n, start in enumerate(_MONTHS, 1) if re.match(start, word)]
    if len(fields) == 2 and months:  # The last, as a weekday such as mardi may begin like a month.
        fields, order = [str(months[-1]), *fields], "m" + order.replace("m", "")
    if 4 in lengths or lengths == [8]:
        order = order.replace("y", "Y")
    separator = "" if lengths in ([6], [8]) else " "
    try:
        return datetime.strptime(" ".join(fields), separator.join(f"%{c}" for c in order)).date()
    except ValueError:
        return None
