"""A table that says who did what in each recording, and when: its headings and its rows."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

from harlab.datasets.folder.labels import FIELDS
from harlab.datasets.names import MISSING
from harlab.errors import HarlabError
from harlab.recordings.decoding.tables import Table, open_table, text_rows
from harlab.recordings.faults import NoMotionError
from harlab.recordings.finding.exports import Member
from harlab.recordings.naming.axes import column_of
from harlab.recordings.words import words_in

TIMES = ("start", "end", "duration")
# What a heading's words say of its unit.
_UNITS = {
    "ms": r"(?<!ss )\b(ms|msec|millis|milliseconds?)\b",
    "us": r"\b(us|microseconds?)\b",
    "ns": r"\b(ns|nanoseconds?)\b",
    "min": r"\b(min|mins|minutes?)\b",
    "samples": r"\b(samples?|index|idx)\b",
    "frames": r"\b(frames?|pal|ntsc)\b",
}
_ABOUT_TIME = (
    r"time|timestamp|date|datetime|utc|unix|epoch|at|in|of|s|secs?|seconds?|hh|mm|ss|ff|point"
)
_OF_BOUT = "(?:(?:t|time|label|activity|event|segment|bout|annotation) )?"
_TAIL = rf"(?: ?(?:{_ABOUT_TIME}|ms|msec|{'|'.join(_UNITS.values())}))*"
_HEADINGS = {
    "file": r"file( ?name| path)?|path",
    "person": r"(person|subject|participant|user)( ?id)?",
    "activity": r"(activity|label|class|annotation|gesture)( ?id| name)?",
    "breathing": "breathing",
    "placement": "placement",
    "recording": r"(recording|session|trial|experiment)( ?id)?",
    "start": rf"{_OF_BOUT}(start(ed)?|begin(ning)?|onset|from){_TAIL}|t ?(start|0)",
    "end": rf"{_OF_BOUT}(end(ed)?|stop|finish|offset|to|until){_TAIL}|t ?(end|stop)",
    "duration": rf"(duration|length){_TAIL}",
}
_NO_TIMES = r"\b(age|height|weight|mass|bmi|sex|gender|reps?|sets?|id|rate|hz)\b"


@dataclass(frozen=True)
class Entry:
    """One row. Its `times` are numbers, or text such as a date; `units` are their headings'.

    `advice` is for an error, if the table's encoding was guessed.
    """

    file: str | None
    fields: dict[str, str]
    times: dict[str, float | str]
    units: dict[str, str]
    advice: str


@lru_cache(maxsize=1024)
def role_of(heading: str) -> str | None:
    words = words_in(heading)
    return next((role for role, own in _HEADINGS.items() if re.fullmatch(own, words)), None)


def read_manifest(
    sheets: Sequence[Member], named: Mapping[str, Any], needs_activity: bool
) -> list[Entry]:
    """The rows of the first sheet with a header. `named` gives columns that no heading tells."""
    if wrong := [role for role in named if role not in _HEADINGS]:
        raise HarlabError(f"manifest_columns has no {wrong[0]}; choose from {', '.join(_HEADINGS)}")
    wanted = {str(each).casefold() for each in named.values() if each is not None}

    def is_header(cells: list[str]) -> bool:
        roles = {role_of(cell) or cell.casefold() for cell in cells}
        return len(roles & {*_HEADINGS, *(each for each in wanted if not each.isdecimal())}) > 1

    def entries(table: Table, header: list[str]) -> list[Entry]:
        columns = _columns(header, named, needs_activity)
        places = {str(place): place for place in range(len(header))}
        rows = [list(row.values()) for row in text_rows(table, places)]
        rows = [row for row in rows if any(row) and not is_header(row)]
        if not any(header) and re.search(r"\d", table.header[columns.get("start", 0)]):
            rows.insert(0, table.header)
        if not {"start", "end"} & named.keys():
            _refuse_unknown_times(table, header, columns, rows)
        units = {role: _unit(header[columns[role]]) for role in TIMES if role in columns}
        return [_entry(table, row, columns, units) for row in rows]

    for sheet in sheets:
        with suppress(NoMotionError), open_table(sheet, is_header) as table:
            if is_header(table.header):
                return entries(table, table.header)
    if not (wanted and all(each.isdecimal() for each in wanted)):
        raise HarlabError(
            "found no header with such columns as file, start, end and activity; give their "
            "names or numbers, as in manifest_columns: {start: 1, end: 2, activity: 3}"
        )
    firsts = iter([True])  # The first line is taken for a header, and then read as a row too.
    with open_table(sheets[0], lambda cells: any(cells) and next(firsts, False)) as table:
        return entries(table, [""] * len(table.header))


def _entry(table: Table, row: list[str], columns: dict[str, int], units: dict[str, str]) -> Entry:
    cells = {role: row[place] for role, place in columns.items()}
    given = [role for role in units if cells[role] and cells[role] not in MISSING]
    times = {role: _time(table, cells[role], columns[role]) for role in given}
    if cells.get("file") == "":
        raise HarlabError(f"the row with {', '.join(filter(None, row))} names no file")
    if cells.get("activity") == "" and not times:
        raise HarlabError(f"{cells.get('file', 'a row')} has no activity; give one, or NA")
    fields = {role: cells[role] for role in FIELDS if role in cells}
    advice = f"; {table.encoding_note}" if table.encoding_note else ""
    return Entry(cells.get("file"), fields, times, units, advice)


def _columns(header: list[str], named: Mapping[str, Any], needs_activity: bool) -> dict[str, int]:
    given = {role: column_of(header, each) for role, each in named.items() if each is not None}
    columns: dict[str, int] = {}
    for place, heading in enumerate(header):
        role = role_of(heading)
        if role and role not in named and place not in given.values():
            # Of an activity's code and its name, the name says more.
            is_better = role in columns and words_in(header[columns[role]]).endswith("id")
            columns[role] = place if is_better else columns.get(role, place)
    columns |= given
    if needs_activity and "activity" not in columns:
        # ELAN heads the labels with the name of their tier.
        free = [at for at, name in enumerate(header) if name and not role_of(name)]
        free = [at for at in free if at not in columns.values() and header[at] != "Tier"]
        if len(free) != 1 or "start" not in columns:
            raise HarlabError(
                "it needs a column named activity, or such as manifest_columns: {activity: 3}"
            )
        columns["activity"] = free[0]
    return columns


def _refuse_unknown_times(
    table: Table, header: list[str], columns: dict[str, int], rows: list[list[str]]
) -> None:
    """Times under other headings, if passed over, would label the whole recording."""
    if "start" in columns and {"end", "duration"} & columns.keys():
        return
    taken = {place for role, place in columns.items() if role not in TIMES}
    for pair in pairwise(range(len(header))):
        if taken & {*pair} or any(re.search(_NO_TIMES, words_in(header[at])) for at in pair):
            continue
        spans = [[_time(table, row[at], at) for at in pair] for row in rows if row[pair[1]]]
        if spans and all(_is_span(*span) for span in spans):
            start, end = (header[at] or at + 1 for at in pair)
            raise HarlabError(
                f"{start} and {end} look like times; give manifest_columns: "
                f"{{start: {start}, end: {end}}}, or {{start: null}} if they are not"
            )


def _is_span(start: float | str, end: float | str) -> bool:
    if isinstance(start, str) or isinstance(end, str):
        return all(re.search(r"\d:\d\d", str(each)) for each in (start, end))
    return start < end


def _time(table: Table, cell: str, column: int) -> float | str:
    with suppress(ValueError):
        if math.isfinite(number := table.number(cell, column)):
            return number
    return cell


def _unit(heading: str) -> str:
    return next((unit for unit, own in _UNITS.items() if re.search(own, words_in(heading))), "")
