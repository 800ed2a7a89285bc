"""Where a table's time comes from: a column of numbers or of timestamps, or a rate."""

import re
from dataclasses import dataclass, field

import numpy as np

from harlab.recordings.dates import RUN_TOGETHER, possible_dates
from harlab.recordings.decoding.tables import Table
from harlab.recordings.faults import NoClockError
from harlab.recordings.formats.apps import App
from harlab.recordings.formats.headings import find_clock_parts, find_clocks
from harlab.recordings.naming.axes import column_of, columns_with_digits, is_headerless
from harlab.recordings.naming.preamble import Preamble, read_preamble
from harlab.recordings.naming.zone_columns import ZoneColumn, find_zone_column
from harlab.recordings.options import ReadOptions
from harlab.recordings.words import is_number, words_in


@dataclass(frozen=True, eq=False)
class TimeColumns:
    """The source of time: a `rate`, a numeric column (`count`), or text columns (`spelling`).

    `name` and `example` are of the best column, and `start` is the preamble's. `beside` has the
    first cells of the other columns of time, by name. `index` numbers the samples where repeated
    rows are left out.
    """

    preamble: Preamble
    start: str | float
    name: str
    example: str
    beside: list[tuple[str, list[str | float]]]
    rate: float | None = None
    count: int | None = None
    spelling: list[int] = field(default_factory=list)
    zone: ZoneColumn | None = None
    index: int | None = None

    @property
    def numeric(self) -> list[int]:
        return [column for column in (self.count, self.index) if column is not None]

    @property
    def textual(self) -> list[int]:
        return self.spelling + ([self.zone.column] if self.zone else [])


def time_candidates(table: Table, options: ReadOptions) -> list[int]:
    """The columns that may hold time, the best first."""
    if options.time_column is not None:
        return [column_of(table.header, options.time_column), *find_clocks(table.header)]
    if is_headerless(table):
        numeric = columns_with_digits(table)
        return [first for first in numeric[:1] if len(numeric) == 4 or _rises(table, first)]
    return find_clocks(table.header)


def choose_time(table: Table, candidates: list[int], app: App, options: ReadOptions) -> TimeColumns:
    header, preamble = table.header, read_preamble(table.preamble)
    examples = [next(filter(None, cells), "") for cells in table.sample_columns]
    candidates = [column for column in candidates if examples[column]]
    rate = options.rate or (None if candidates else preamble.rate)
    if not (candidates or rate):
        raise NoClockError("found no time column; give --rate or --time-column")
    count, spelling = None, []
    if not rate and candidates[0] in (parts := find_clock_parts(header)):
        spelling = parts
    elif not rate and _is_text(table, candidates[0]):
        spelling = _with_date(candidates[0], candidates, examples)
    elif not rate:
        count = candidates[0]
    others = [column for column in candidates if column not in (count, *spelling)]
    return TimeColumns(
        preamble,
        start=_moment(table, preamble.start or "", 0),
        name=header[candidates[0]] if candidates else "",
        example=" ".join(examples[column] for column in spelling or candidates[:1]),
        beside=[(header[c], _moments(table, _with_date(c, candidates, examples))) for c in others],
        rate=rate,
        count=count,
        spelling=spelling,
        zone=None if rate else find_zone_column(header, examples, [] if spelling else candidates),
        index=next(
            (c for c, name in enumerate(header) if words_in(name) == app.sample_index), None
        ),
    )


def _moment(table: Table, text: str, column: int) -> str | float:
    is_count = is_number(text) and not re.fullmatch(RUN_TOGETHER, text)
    return table.number(text, column) if is_count else text


def _moments(table: Table, columns: list[int]) -> list[str | float]:
    rows = zip(*(table.sample_columns[column] for column in columns), strict=True)
    return [_moment(table, " ".join(row), columns[-1]) for row in rows]


def _rises(table: Table, column: int) -> bool:
    cells = table.sample_columns[column]
    numbers = [table.number(cell, column) for cell in cells]
    return ":" in cells[0] or bool((np.diff(numbers) > 0).sum() > 0.9 * (len(cells) - 1))


def _is_text(table: Table, column: int) -> bool:
    cells = [cell for cell in table.sample_columns[column] if cell]
    return bool(re.fullmatch(RUN_TOGETHER, cells[0])) or sum(map(is_number, cells)) < len(cells) / 2


def _with_date(column: int, candidates: list[int], examples: list[str]) -> list[int]:
    """The column, after a column of dates if it holds only the time of day."""
    if not re.match(r"\d\d?:\d", examples[column]):
        return [column]
    dates = [
        each
        for each in candidates
        if possible_dates(examples[each], None) and not re.search(r":|^\d{1,7}$", examples[each])
    ]
    return [*dates[:1], column]
