"""Read each person's first and last day, outside which a device may have been in the post."""

import re
from collections.abc import Iterator
from pathlib import Path

from harlab.errors import HarlabError
from harlab.recordings.decoding.tables import small_tables
from harlab.recordings.faults import blaming
from harlab.recordings.finding.files import find_exports
from harlab.recordings.formats.dates import parse_date
from harlab.recordings.options import DATE_ORDERS
from harlab.recordings.words import words_in

_HEADINGS = {
    "person": "person|id|subject|participant",
    "visit": "visit",
    "first": "(first|start)( day| date)?",
    "last": "(last|end)( day| date)?",
}
# The first and the last day as ISO dates, by person and visit.
Dates = dict[tuple[str, str], tuple[str, str]]
ALL_DAYS = "0", "9"


def read_dates(path: Path, order: str | None) -> Dates:
    """Read the table. An empty cell sets no limit, and a row with no visit is for all visits."""
    dates: Dates = {}
    with blaming(path.as_posix()):
        for row in _rows(path):
            who = row["person"], row.get("visit", "")
            first, last = (_day(row[name], order) for name in ("first", "last"))
            days = first or ALL_DAYS[0], last or ALL_DAYS[1]
            if days[0] > days[1]:
                raise HarlabError(f"the last day of {who[0]} is before the first")
            if dates.setdefault(who, days) != days:
                raise HarlabError(f"it gives {who[0]} two spans of days")
        if not dates:
            raise HarlabError("found no rows under the columns person, first_day and last_day")
    return dates


def _rows(path: Path) -> Iterator[dict[str, str]]:
    members = [export.sensors[0] for export in find_exports(path, None)]
    for row in small_tables(members, set(_HEADINGS["person"].split("|"))):
        named = {
            key: cell.strip()
            for name, cell in row.items()
            for key, pattern in _HEADINGS.items()
            if re.fullmatch(pattern, words_in(name))
        }
        is_header = named.get("person", "").lower() in row
        if named.keys() >= {"person", "first", "last"} and named["person"] and not is_header:
            yield named


def _day(text: str, order: str | None) -> str:
    if not text:
        return ""
    written = re.sub(r"[ T]\d\d?:\d\d.*", "", text)
    orders = ["dmy"] if re.fullmatch(r"(\d\d?\. ?){2}\d+", written) else DATE_ORDERS
    days = {parse_date(written, each) for each in ([order] if order else orders)} - {None}
    if len(days) != 1:
        cause = "may be day or month first; give --date-order" if days else "is no date"
        raise HarlabError(f"{text!r} {cause}")
    return str(days.pop())
