"""Read each person's first and last day, outside which a device may have been in the post."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from harlab.analysis.cohort.participants import Participant
from harlab.errors import HarlabError
from harlab.recordings.dates import parse_dates
from harlab.recordings.decoding.tables import open_table, text_rows
from harlab.recordings.faults import NoMotionError, with_filename
from harlab.recordings.finding.files import find_exports
from harlab.recordings.options import ReadOptions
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
# The first and the last day as ISO dates, by person and visit.
Dates = dict[tuple[str, str], tuple[str, str]]
ALL_DAYS = "0", "9"  # These sort before and after every ISO date.


def read_dates(path: Path, options: ReadOptions, participants: list[Participant]) -> Dates:
    """Read the table. An empty cell sets no limit, and a row with no visit is for all visits."""
    dates: Dates = {}
    people = _Spellings({each.name for each in participants})
    visits = _Spellings({each.visit for each in participants})
    has_visits = any(each.visit for each in participants)
    with with_filename(path.as_posix()):
        if not (rows := list(_rows(path, options.encoding))):
            raise HarlabError("found no rows under the columns person, first_day and last_day")
        texts = {row[name] for row in rows for name in ("first_day", "last_day")}
        days = parse_dates((t for t in texts if not re.fullmatch(_NO_DATE, t)), options.date_order)
        for row in rows:
            who = people[row["person"]], visits[row.get("visit", "")] if has_visits else ""
            first = str(days.get(row["first_day"], ALL_DAYS[0]))
            last = str(days.get(row["last_day"], ALL_DAYS[1]))
            if first > last:
                raise HarlabError(f"the last day of {who[0]} is before the first")
            if dates.setdefault(who, (first, last)) != (first, last):
                message = f"it gives {who[0]} two spans of days"
                if "visit" in row and not has_visits:
                    message += "; name each file's {visit} with --pattern"
                raise HarlabError(message)
    return dates


def check_dates(dates: Dates, participants: list[Participant]) -> list[str]:
    """Warn of rows that fit nobody, or of people whom no row fits. Both mean a mistyped name."""
    keys = {each.label: {(each.name, each.visit), (each.name, "")} for each in participants}
    unused = [" ".join(each).strip() for each in sorted(dates.keys() - set().union(*keys.values()))]
    without = [label for label, own in keys.items() if own.isdisjoint(dates)]
    if unused and without:
        raise HarlabError(
            f"--dates names {listed(unused)}, who have no files, and has no row for "
            f"{listed(without)}; correct the names, or add rows with empty days for no limit"
        )
    if unused:
        return [f"--dates names {listed(unused)}, who have no files"]
    if dates and without:
        return [f"--dates has no row for {listed(without)}, so all their days count"]
    return []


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


def _rows(path: Path, encoding: str | None) -> Iterator[dict[str, str]]:
    """The rows of each sheet that has the headings. If none has, say what the best one lacks."""
    needed = missing = ["person", "first_day", "last_day"]
    for export in find_exports(path, encoding):
        with suppress(NoMotionError), open_table(export.sensors[0], _is_header) as table:
            columns = _columns(table.header)
            lacking = [name for name in needed if name not in columns]
            missing = min(missing, lacking, key=len)
            if not lacking:
                no_person = "", table.header[columns["person"]]
                yield from (r for r in text_rows(table, columns) if r["person"] not in no_person)
    if missing:
        raise HarlabError(f"found no heading for {listed(missing)}")


def _is_header(cells: list[str]) -> bool:
    return len(_columns(cells)) > 1
