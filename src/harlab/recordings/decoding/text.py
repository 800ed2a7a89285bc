"""Delimited text as people save it: any encoding, delimiter, decimal mark and preamble."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from harlab.errors import HarlabError
from harlab.recordings.arrow import to_numpy, to_strings
from harlab.recordings.decoding.encodings import check_is_text, lines_as_utf8
from harlab.recordings.decoding.headers import (
    HEAD_LINES,
    LONGEST_LINE,
    HeaderTest,
    cells_of,
    find_header,
)
from harlab.recordings.faults import NoMotionError
from harlab.recordings.words import is_number

# A live stream must not wait for a full head.
_LEAST_HEAD_LINES = 40
_MINUS = "−".encode()
_TIDY_NUMBER = str.maketrans("−–", "--", "'’ \u00a0\u202f")

# Numeric columns are float64 arrays, with NaN for a bad cell; text columns are Arrow arrays.
Chunk = dict[int, Any]


class TextTable:
    """A table read once, block by block. Without a header its columns are named 1, 2, 3…"""

    def __init__(self, stream: Any, is_header: HeaderTest) -> None:
        self._blocks = lines_as_utf8(stream)
        head = b""
        for block in self._blocks:
            head += block
            if len(head.split(b"\n", _LEAST_HEAD_LINES)) > _LEAST_HEAD_LINES:
                break
        raw_lines = head.split(b"\n", HEAD_LINES)
        lines = [line.decode(errors="replace").strip("\r\0") for line in raw_lines[:HEAD_LINES]]
        if not any(line.strip() for line in lines):
            raise NoMotionError("the file is empty")
        if (found := find_header(lines, is_header)) is None:
            check_is_text(head[-4096:])  # Many binary formats begin with text.
            raise NoMotionError(_why_no_table(lines))
        if len(lines) - found.first_row < 3 and max(map(len, lines)) >= LONGEST_LINE:
            raise NoMotionError(_why_no_table(lines))
        self.header, self.preamble, self._delimiter = found.names, found.preamble, found.delimiter
        self.sample = list(self._rows("\n".join(lines[found.first_row :])))
        self.sample_columns = columns_of_rows(self.sample, len(self.header))
        self._rest = b"\n".join(raw_lines[found.first_row :])
        self._seen_marks: list[str | None] = [None] * len(self.header)
        self._judge_marks(self.sample_columns)
        self._width = len(self.sample[0]) if self.sample else 0
        self._rows_read = self._rows_too_long = 0
        self._long_kinds = _kinds_of_long_rows(self.sample, len(self.header))

    def chunks(self, numeric: Sequence[int], textual: Sequence[int]) -> Iterator[Chunk]:
        for block in chain([self._rest], self._blocks):
            chunk = self._parse(block, numeric, textual)
            self._rows_read += len(next(iter(chunk.values())))
            if self._rows_too_long > max(2, self._rows_read / 10):
                hint = "; is the comma both delimiter and decimal mark?" * (self._delimiter == ",")
                raise HarlabError(
                    f"rows have more cells than the header's {len(self.header)}{hint}"
                )
            yield chunk

    def number(self, cell: str, column: int) -> float:
        if not cell.isascii():
            cell = unicodedata.normalize("NFKC", cell)
        cell = cell.removesuffix(";")  # Some end each row with one.
        if cell.endswith((")", "-")):  # Spreadsheets' ways to write a negative number.
            cell = "-" + cell.strip("()-")
        mark = self._marks[column]
        grouping = "," if mark == "." else "."
        if grouping in cell:
            if not re.match(rf"\s*[-+−]?[1-9]\d{{0,2}}(\{grouping}\d{{3}})+(?!\d)", cell):
                return math.nan
            cell = cell.replace(grouping, "")
        try:
            return float(cell.translate(_TIDY_NUMBER).replace(mark, "."))
        except ValueError:
            return math.nan

    def _judge_marks(self, columns: list[tuple[str, ...]]) -> None:
        """Detect each column's decimal mark. A column that shows none takes the commonest."""
        self._seen_marks = [
            mark or _decimal_mark(cells)
            for cells, mark in zip(columns, self._seen_marks, strict=True)
        ]
        common = max(".,", key=self._seen_marks.count)
        self._marks = [mark or common for mark in self._seen_marks]

    def _parse(self, block: bytes, numeric: Sequence[int], textual: Sequence[int]) -> Chunk:
        with suppress(pa.ArrowInvalid):
            return self._parse_clean(block, numeric, textual)
        if not all(self._seen_marks[column] for column in numeric):
            lines = block.decode(errors="replace").split("\n")
            spread = lines[:: len(lines) // 500 + 1] + lines[-20:]
            self._judge_marks(columns_of_rows(self._rows("\n".join(spread)), len(self.header)))
            with suppress(pa.ArrowInvalid):
                return self._parse_clean(block, numeric, textual)
        return self._parse_untidy(block, numeric, textual)

    def _parse_clean(self, block: bytes, numeric: Sequence[int], textual: Sequence[int]) -> Chunk:
        marks = {self._marks[column] for column in numeric} or {"."}
        filled = self._width == len(self.header) or not any(
            any(row[len(self.header) :]) for row in self.sample
        )
        if len(marks) > 1 or not filled or self._width <= max([*numeric, *textual]):
            raise pa.ArrowInvalid("not a regular table")
        types = {str(column): pa.float64() for column in numeric}
        types |= {str(column): pa.string() for column in textual}
        if _MINUS[:1] in block:
            block = block.replace(_MINUS, b"-")
        table = pyarrow.csv.read_csv(
            pa.BufferReader(block),
            pyarrow.csv.ReadOptions(
                column_names=[str(column) for column in range(self._width)],
                # A thread that outlives a short run aborts the interpreter as it exits.
                use_threads=len(block) > 2**20,
            ),
            pyarrow.csv.ParseOptions(delimiter=self._delimiter),
            pyarrow.csv.ConvertOptions(
                column_types=types, include_columns=list(types), decimal_point=marks.pop()
            ),
        )
        has_empty_cells = any(column.null_count for column in table.columns)
        if has_empty_cells and re.search(rb"(?m)^[,;\t|]+\r?$", block):
            raise pa.ArrowInvalid("blank rows, which are not samples")
        chunk: Chunk = {column: _floats(table[str(column)]) for column in numeric}
        return chunk | {column: table[str(column)].combine_chunks() for column in textual}

    def _parse_untidy(self, block: bytes, numeric: Sequence[int], textual: Sequence[int]) -> Chunk:
        width = len(self.header)
        rows = []
        for row in self._rows(block.decode(errors="replace")):
            if any(row[width:]) and self._long_kinds.isdisjoint(row):
                self._rows_too_long += 1
                row = []
            rows.append(row + [""] * (width - len(row)))
        chunk: Chunk = {
            column: np.array([self.number(row[column], column) for row in rows], float)
            for column in numeric
        }
        return chunk | {column: to_strings([row[column] for row in rows]) for column in textual}

    def _rows(self, text: str) -> Iterator[list[str]]:
        # Line by line, so that a stray quote spoils one row and not all that follow.
        rows = (cells_of(line, self._delimiter) for line in text.split("\n"))
        return (row for row in rows if any(row) and not row[0].startswith("#"))


def columns_of_rows(rows: Iterable[list[str]], width: int) -> list[tuple[str, ...]]:
    """The cells of each column. A short row's missing cells are empty."""
    return [cells[1:] for cells in zip_longest([""] * width, *rows, fillvalue="")][:width]


def _why_no_table(lines: list[str]) -> str:
    if re.match(r"(?i)\s*<(\?xml|!doctype|html)", "".join(lines[:20])):
        return "it is XML or a web page, and not a table"
    if (longest := max(map(len, lines))) >= LONGEST_LINE:
        return f"not a table: a line is {longest:,} characters long"
    return "found no columns of x, y and z acceleration; name them with --columns"


def _kinds_of_long_rows(rows: list[list[str]], width: int) -> set[str]:
    """Words that only long rows have, such as the name of a sensor with a fourth value."""
    long, fitting = set[str](), set[str]()
    for row in rows if any(any(row[width:]) for row in rows) else ():
        words = (cell for cell in row if re.search(r"^[^\W\d]", cell))
        (long if any(row[width:]) else fitting).update(words)
    return long - fitting if fitting else set()


def _floats(column: pa.ChunkedArray) -> np.ndarray:
    return np.concatenate([np.empty(0), *map(to_numpy, column.chunks)])


def _decimal_mark(cells: Sequence[str]) -> str | None:
    """The cells' decimal mark, or None if they show none or are ambiguous, like 1,234."""
    numbers = (cell for cell in cells if ("." in cell or "," in cell) and is_number(cell))
    telling = (c for c in numbers if not re.fullmatch(r"[-+−]?[1-9]\d{0,2}([.,]\d{3})+", c))
    marks = (cell[max(cell.rfind("."), cell.rfind(","))] for cell in telling)
    # Only where both signs occur can a later cell outvote the first.
    text = "".join(cells)
    seen = list(marks if "." in text and "," in text else islice(marks, 1))
    return max(".,", key=seen.count) if seen else None
