"""Find where a text's table begins, how its cells are delimited and what its columns are called."""

import csv
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from harlab.errors import HarlabError
from harlab.recordings.formats.headings import find_triples, unit_of
from harlab.recordings.words import is_number

HEAD_LINES = 200
_LEAST_ROWS = 10
# In order of preference: between semicolons, a comma is a decimal mark.
_DELIMITERS = "\t;,| "
_SNIFFED_CHARACTERS = 1000
# Longer lines and cells are neither names nor samples, and would be slow to search.
LONGEST_LINE, _LONGEST_CELL = 2**15, 200

HeaderTest = Callable[[list[str]], bool]
# The cells of some lines, by the number of the line.
_Lines = dict[int, list[str]]


@dataclass(frozen=True)
class Header:
    names: list[str]
    delimiter: str
    first_row: int
    preamble: str = ""


def header_of_motion(columns: Sequence[str | int] | None) -> HeaderTest:
    """A test for a header row: one that names a sensor's three axes, or the given `columns`."""
    named = {str(name).casefold() for name in columns or () if not str(name).isdecimal()}

    def is_header(cells: list[str]) -> bool:
        if len(cells) < 3:
            return False
        if named and named <= {cell.casefold() for cell in cells}:
            return True
        try:
            return not all(map(is_number, cells)) and bool(find_triples(cells))
        except HarlabError:
            return True

    return is_header


def cells_of(line: str, delimiter: str) -> list[str]:
    """Split one line, so that a stray quote spoils its own row and not all that follow."""
    line = line.replace("\r", "").strip(" \0\x1a")
    if '"' in line and len(line) < LONGEST_LINE:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(None if delimiter == " " else delimiter)
    return list(map(str.strip, cells))


def find_header(lines: list[str], is_header: HeaderTest) -> Header | None:
    lines = [line if len(line) < LONGEST_LINE else "" for line in lines]
    if (header := _search(lines, is_header)) is None:
        return None
    rows = _rows_below(header, lines)
    for amend in (_without_comment, _with_units, _with_start_and_rate, _with_row_names):
        if len(rows) > 1 and (amended := amend(header, rows)) != header:
            header, rows = amended, _rows_below(amended, lines)
    return replace(header, preamble="\n".join([*lines[: header.first_row], header.preamble]))


def _delimiter_of(line: str) -> str:
    """Sniff one line, as those above a table are delimited otherwise than its rows."""
    sniffer = csv.Sniffer()
    sniffer.preferred = list(_DELIMITERS)
    try:
        # A semicolon may begin a comment or end a row.
        return sniffer.sniff(line[:_SNIFFED_CHARACTERS].strip("; \r"), _DELIMITERS).delimiter
    except csv.Error:
        return ","


def _rows_below(header: Header, lines: list[str]) -> _Lines:
    numbers = range(header.first_row, len(lines))[:40]
    rows = {number: cells_of(lines[number], header.delimiter) for number in numbers}
    return {number: cells for number, cells in rows.items() if any(cells)}


def _search(lines: list[str], is_header: HeaderTest) -> Header | None:
    """The last header before the first row of samples, since a title may look like a header."""
    found = None
    for number, line in enumerate(lines):
        delimiter = _delimiter_of(line)
        cells = [cell[:_LONGEST_CELL] for cell in cells_of(line, delimiter)]
        if is_header(cells):
            found = Header(cells, delimiter, number + 1)
        elif _has_axes(cells) or _is_repeated_start(cells):
            # A line of the preamble may hold three numbers too, but among words and not for long.
            following = lines[number : number + _LEAST_ROWS]
            rows = sum(_has_axes(cells_of(each, delimiter)) for each in following)
            is_numeric = all(re.search(r"\d|^$", cell) for cell in cells)
            if is_numeric or rows == _LEAST_ROWS or (found and len(found.names) == len(cells)):
                above = cells_of(lines[number - 1], delimiter) if number else []
                return found or Header(_names(above, cells), delimiter, number)
    return found


def _has_axes(cells: list[str]) -> bool:
    return sum(map(is_number, cells)) >= 3


def _names(above: list[str], row: list[str]) -> list[str]:
    if len(above) == len(row) and sum(bool(re.search(r"[^\W\d]", name)) for name in above) >= 3:
        return [name[:_LONGEST_CELL] for name in above]
    width = max(column for column, cell in enumerate(row, 1) if cell)
    return [str(column + 1) for column in range(width)]


def _without_comment(header: Header, rows: _Lines) -> Header:
    """A commented header may begin with a cell of its own, as in `;Headers, time, Ax`."""
    is_spare = all(len(row) == len(header.names) - 1 for row in rows.values())
    is_comment = header.names[0].startswith(("#", ";", "%", "//"))
    return replace(header, names=header.names[1:]) if is_spare and is_comment else header


def _with_units(header: Header, rows: _Lines) -> Header:
    """A row of units may follow the names."""
    (number, cells), (_, following), *_ = rows.items()
    has_numbers = any(re.search(r"(?i)^(?!.*mm:ss).*\d[\d.,]|^\W*\d\W*$", cell) for cell in cells)
    if has_numbers or len(cells) != len(header.names) or not _has_axes(following):
        return header
    units = [re.sub(r"^[(\[](.*)[)\]]$", r"\1", cell) for cell in cells]
    names = [
        f"{name} ({unit})" if unit_of(f"({unit})") else name
        for name, unit in zip(header.names, units, strict=True)
    ]
    return replace(header, names=names, first_row=number + 1)


def _with_start_and_rate(header: Header, rows: _Lines) -> Header:
    """Empatica heads each column with its start and its rate."""
    (_, starts), (number, rates), *_ = rows.items()
    if not _is_repeated_start(starts):
        return header
    start = starts[0] if is_number(starts[0]) else f"{starts[0]} UTC"
    preamble = f"Start: {start}\nRate: {max(rates[:3], key=rates.count)} Hz"
    return replace(header, first_row=number + 1, preamble=preamble)


def _with_row_names(header: Header, rows: _Lines) -> Header:
    """R numbers its rows, and gives that column no name."""
    width = len(header.names) + 1
    if not all(len(row) == width and row[-1] and row[0].isdecimal() for row in rows.values()):
        return header
    steps = [int(b[0][:18]) - int(a[0][:18]) for a, b in pairwise(rows.values())]
    return replace(header, names=["", *header.names]) if steps.count(1) > len(steps) / 2 else header


def _is_repeated_start(cells: list[str]) -> bool:
    is_repeated = len(set(cells[:3])) == 1 and len(cells) >= 3 and not any(cells[3:])
    return is_repeated and bool(re.match(r"(?i)\d{10}\b|\d[.,]\d+e\+?0?9$|\d{4}-.*\d:\d", cells[0]))
