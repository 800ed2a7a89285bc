"""Delimited text as people save it: any encoding, delimiter, decimal mark and preamble."""

import codecs
import csv
import io
import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from harlab.errors import HarlabError
from harlab.recordings import limits
from harlab.recordings.columns import unit_of
from harlab.recordings.sources import check_size

_BLOCK_BYTES = 2**22
_HEAD_LINES = 200
# A live stream must not wait for a full head.
_LEAST_HEAD_LINES = 40
_MINUS = "−".encode()
_DELIMITERS = "\t;,| "
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"[-+−–(]?[\d.,'’\s]*\d[.,]?([eE][-+−]?\d+)?[-)]?")
_TIDY_NUMBER = str.maketrans("−–", "--", "'’ \u00a0\u202f")

# Numeric columns are float64 arrays, with NaN for a bad cell; text columns are Arrow arrays.
Chunk = dict[int, Any]
HeaderTest = Callable[[list[str]], bool]


class NoMotionError(HarlabError):
    """A table that is no recording at all, such as a list of labels."""


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.strip()))


class TextTable:
    """A table read once, block by block. Without a header its columns are named 1, 2, 3…"""

    def __init__(self, stream: Any, is_header: HeaderTest) -> None:
        self._blocks = _whole_lines(_as_utf8(stream))
        head = b""
        for block in self._blocks:
            head += block
            if head.count(b"\n") >= _LEAST_HEAD_LINES:
                break
        raw_lines = head.removeprefix(codecs.BOM_UTF8).split(b"\n", _HEAD_LINES)
        lines = [_decode(line).strip("\r\0") for line in raw_lines[:_HEAD_LINES]]
        first, self._delimiter, self.header = _find_header(lines, is_header)
        units, following = (
            _cells("".join(lines[row : row + 1]), self._delimiter) for row in (first, first + 1)
        )
        if len(units) == len(self.header) and _is_row_of_units(units, following):
            self.header = [
                f"{name} ({unit.strip('()[]')})" if unit_of(f"({unit})") else name
                for name, unit in zip(self.header, units, strict=True)
            ]
            first += 1
        self.preamble = "\n".join(lines[:first])
        self.sample = list(self._rows("\n".join(lines[first:])))
        self._rest = b"\n".join(raw_lines[first:])
        self._marks = _decimal_marks(self.sample, len(self.header))
        self._width = len(self.sample[0]) if self.sample else 0
        self._rows_read = self._rows_too_long = 0

    def chunks(self, numeric: Sequence[int], textual: Sequence[int]) -> Iterator[Chunk]:
        for block in chain([self._rest], self._blocks):
            try:
                chunk = self._parse_clean(block, numeric, textual)
            except pa.ArrowInvalid:
                chunk = self._parse_untidy(block, numeric, textual)
            self._rows_read += len(next(iter(chunk.values())))
            if self._rows_too_long > max(2, self._rows_read / 10):
                raise HarlabError(
                    f"rows have more cells than the header's {len(self.header)}; "
                    "is the comma both delimiter and decimal mark?"
                )
            yield chunk

    def number(self, cell: str, column: int) -> float:
        if not cell.isascii():
            cell = unicodedata.normalize("NFKC", cell)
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
            pyarrow.csv.ReadOptions(column_names=[str(column) for column in range(self._width)]),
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
        for row in self._rows(_decode(block)):
            if any(row[width:]):
                self._rows_too_long += 1
                row = []
            rows.append(row + [""] * (width - len(row)))
        chunk: Chunk = {
            column: np.array([self.number(row[column], column) for row in rows], float)
            for column in numeric
        }
        return chunk | {
            column: pa.array([row[column] for row in rows], pa.string()) for column in textual
        }

    def _rows(self, text: str) -> Iterator[list[str]]:
        # Line by line, so that a stray quote spoils one row and not all that follow.
        rows = (_cells(line, self._delimiter) for line in text.split("\n"))
        return (row for row in rows if any(row) and not row[0].startswith("#"))


def _floats(column: pa.ChunkedArray) -> np.ndarray:
    # `to_numpy` imports pandas, which would double the time that a short file takes.
    if column.null_count or not len(column):
        return column.to_numpy()
    return np.concatenate([np.from_dlpack(part) for part in column.chunks if len(part)])


def _as_utf8(stream: io.BufferedIOBase) -> Iterator[bytes]:
    """Blocks as they arrive. Single-byte code pages pass through: their digits are ASCII."""
    block = stream.read(4)
    encoding = next((name for mark, name in _MARKS if block.startswith(mark)), None)
    if encoding is None and 0 in block[:2]:
        encoding = "utf-16-le" if block[0] else "utf-16-be"
    decoder = codecs.getincrementaldecoder(encoding)("replace") if encoding else None
    read = stream.read if stream.seekable() else stream.read1
    block += read(_BLOCK_BYTES)
    size = 0
    while block:
        size += len(block)
        if stream.seekable():
            check_size(size)
        yield decoder.decode(block).encode() if decoder else block
        block = read(_BLOCK_BYTES)


def _whole_lines(blocks: Iterator[bytes]) -> Iterator[bytes]:
    rest = b""
    for block in blocks:
        block = rest + (block if b"\n" in block else block.replace(b"\r", b"\n"))
        end = block.rfind(b"\n") + 1
        rest = block[end:]
        if len(rest) > limits.MAX_LINE_BYTES:
            raise HarlabError("not a table: a line is longer than 1 MiB")
        if end:
            yield block[:end]
    if rest:
        yield rest


def _decode(text: bytes) -> str:
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("cp1252", "replace")


def _cells(line: str, delimiter: str) -> list[str]:
    line = line.replace("\r", "").strip(" \0\x1a\ufeff")
    if '"' in line:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(None if delimiter == " " else delimiter)
    return [cell.strip() for cell in cells]


def _is_row_of_units(cells: list[str], following: list[str]) -> bool:
    has_numbers = any(re.search(r"\d[\d.,]|^\W*\d\W*$", cell) for cell in cells)
    return not has_numbers and sum(map(is_number, following)) >= 3


def _find_header(lines: list[str], is_header: HeaderTest) -> tuple[int, str, list[str]]:
    """The number of the first line of data, the delimiter and the names of the columns."""
    found = None
    for number, line in enumerate(lines):
        splits = [(delimiter, _cells(line, delimiter)) for delimiter in _DELIMITERS]
        for delimiter, cells in splits:
            if is_header(cells):
                # A title may look like a header, so the last before the data counts.
                found = number + 1, delimiter, cells
                break
            if sum(map(is_number, cells)) >= 3 and all(re.search(r"\d|^$", c) for c in cells):
                if found:
                    return found
                names = _cells(lines[number - 1], delimiter) if number else []
                worded = sum(bool(re.search(r"[^\W\d]", name)) for name in names)
                if len(names) == len(cells) and worded >= 3:
                    return number, delimiter, names
                while not cells[-1]:
                    cells.pop()
                return number, delimiter, [str(column + 1) for column in range(len(cells))]
    if found:
        return found
    if not any(line.strip() for line in lines):
        raise NoMotionError("the file is empty")
    raise NoMotionError("found no columns of x, y and z acceleration; name them with --columns")


def _decimal_marks(sample: list[list[str]], width: int) -> list[str]:
    """The mark of each column. One that shows only the likes of 1,234 follows the others."""
    marks: list[str | None] = []
    for column in range(width):
        cells = [row[column] for row in sample if len(row) > column and is_number(row[column])]
        telling = [c for c in cells if not re.fullmatch(r"[-+−]?[1-9]\d{0,2}([.,]\d{3})+", c)]
        seen = [match[1] for cell in telling if (match := re.search(r"([.,])[^.,]*$", cell))]
        marks.append(max(".,", key=seen.count) if seen else None)
    common = max(".,", key=marks.count)
    return [mark or common for mark in marks]
