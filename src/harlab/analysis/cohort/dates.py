"""Read each person's first and last day, outside which a device may have been in the post."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from harlab.analysis.cohort.participants import Participant
from harlab.errors import HarlabError
from harlab.recordings.decoding.tables import open_table
from harlab.recordings.faults import NoMotionError, blaming
from harlab.recordings.finding.files import find_exports
from harlab.recordings.formats.dates import parse_date
from harlab.recordings.options import DATE_ORDERS
from harlab.recordings.words import listed, words_in

# Sought in a heading's lower-case letters. Of two that match, the earlier pattern counts.
_HEADINGS = {
    "person": (
        "(person|subject|participant|patient)(id|no|number|code)?",
        "(record|study|sub|p|e)?id",
    ),
    "visit": ("visit(id|no|number)?",),
    "first_day": ("(wear|date|day)?(first|start|from|begin)(day|date)?",),
    "last_day": ("(wear|date|day)?(last|end|to|stop|until)(day|date)?",),
}
_NO_DATE = r"(?i)#?n/?a|nan|nat|none|null|[.-]?"
_SPREADSHEETS_DAY_0 = date(1899, 12, 30)
# The first and the last day as ISO dates, by person and visit.
Dates = dict[tuple[str, str], tuple[str, str]]
ALL_DAYS = "0", "9"


def read_dates(path: Path, order: str | None, participants: list[Participant]) -> Dates:
    """Read the table. An empty cell sets no limit, and a row with no visit is for all visits."""
    dates: Dates = {}
    people, visits = ({getattr(each, key) for each in participants} for key in ("name", "visit"))
    names = _Spellings(people), _Spellings(visits)
    with blaming(path.as_posix()):
        if not (rows := list(_rows(path))):
            raise HarlabError("found no rows under the columns person, first_day and last_day")
        days = _days({row[name] for row in rows for name in ("first_day", "last_day")}, order)
        for row in rows:
            who = names[0][row["person"]], names[1][row.get("visit", "")] if any(visits) else ""
            span = days[row["first_day"]] or ALL_DAYS[0], days[row["last_day"]] or ALL_DAYS[1]
            if span[0] > span[1]:
                raise HarlabError(f"the last day of {who[0]} is before the first")
            if dates.setdefault(who, span) != span:
                advice = "; name each file's {visit} with --pattern" * (not any(visits))
                raise HarlabError(f"it gives {who[0]} two spans of days{advice * ('visit' in row)}")
    return dates


def doubts_about_dates(dates: Dates, participants: list[Participant]) -> list[str]:
    """A warning for the rows that fit nobody, and for the people whom no row fits."""
    keys = [{(each.name, each.visit), (each.name, "")} for each in participants]
    unused = sorted(dates.keys() - set().union(*keys))
    without = [each for each, own in zip(participants, keys, strict=True) if not own & dates.keys()]
    doubts = {
        "--dates names {}, who have no files": [" ".join(each).strip() for each in unused],
        "--dates has no row for {}, so all their days count": [each.label for each in without],
    }
    return [doubt.format(listed(names)) for doubt, names in doubts.items() if names and dates]


class _Spellings:
    """Finds a name that a spreadsheet has respelt: `007` as `7` or `7.0`, or `p02` as `P02`."""

    def __init__(self, names: set[str]) -> None:
        self._names, self._by_key = names, defaultdict(list)
        for name in sorted(names):
            self._by_key[self._key(name)].append(name)

    def __getitem__(self, written: str) -> str:
        alike = [] if written in self._names else self._by_key[self._key(written)]
        if alike[1:]:
            raise HarlabError(f"{written} may be {' or '.join(alike)}")
        return alike[0] if alike else written

    @staticmethod
    def _key(name: str) -> str:
        whole = re.sub(r"^(\d+)[.,]0+$", r"\1", name.strip("'"))
        return re.sub(r"(?<!\d)0+(?=\d)", "", whole).casefold()


def _columns(header: list[str]) -> dict[str, int]:
    letters = [words_in(name).replace(" ", "") for name in header]
    return {
        key: column
        for key, patterns in _HEADINGS.items()
        for pattern in reversed(patterns)
        for column in reversed(range(len(header)))
        if re.fullmatch(pattern, letters[column])
    }


def _rows(path: Path) -> Iterator[dict[str, str]]:
    """The rows of each sheet that has the headings. If none has, what the best one lacks."""
    needed, lacking = ["person", "first_day", "last_day"], []
    for export in find_exports(path, None):
        try:
            with open_table(export.sensors[0], lambda cells: len(_columns(cells)) > 1) as table:
                columns = _columns(table.header)
                lacking.append([name for name in needed if name not in columns])
                for chunk in () if lacking[-1] else table.chunks([], list(columns.values())):
                    for cells in zip(
                        *(chunk[c].to_pylist() for c in columns.values()), strict=True
                    ):
                        row = dict(zip(columns, map(str.strip, cells), strict=True))
                        if row["person"] not in ("", table.header[columns["person"]]):
                            yield row
        except NoMotionError:
            lacking.append(needed)
    if missing := min(lacking, key=len):
        raise HarlabError(f"found no heading for {listed(missing)}")


def _days(texts: set[str], order: str | None) -> dict[str, str]:
    """Each text as an ISO date. One that can be read only one way settles the others' order."""
    readings = {text: _readings(text, order) for text in texts if not re.fullmatch(_NO_DATE, text)}
    orders = set(DATE_ORDERS).intersection(*filter(None, readings.values()))
    days = dict.fromkeys(texts, "")
    for text, own in sorted(readings.items()):
        if len(possible := {own[each] for each in own.keys() & orders or own}) != 1:
            cause = "may be day or month first; give --date-order" if own else "is no date"
            raise HarlabError(f"{text!r} {cause}")
        days[text] = str(possible.pop())
    return days


def _readings(text: str, order: str | None) -> dict[str, date]:
    written = re.sub(r"[ T]\d\d?:\d\d.*", "", text)
    if re.fullmatch(r"[3-5]\d{4}([.,]\d+)?", written):
        return dict.fromkeys(DATE_ORDERS, _SPREADSHEETS_DAY_0 + timedelta(int(written[:5])))
    # Dots are written day first everywhere.
    order = order or ("dmy" if re.fullmatch(r"(\d\d?\. ?){2}\d+", written) else None)
    return {each: day for each in DATE_ORDERS if (day := parse_date(written, order or each))}
