"""Delimited text as people save it: any encoding, delimiter, decimal mark and preamble."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, zip_longest
from statistics import mode

import pyarrow as pa
import pyarrow.csv

from harlab.errors import HarlabError
from harlab.recordings.chunks import Chunk, chunk_of
from harlab.recordings.decoding.encodings import TextStream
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
_TIDY_NUMBER = str.maketrans("–", "-", "'’ ")
# Such as 1,234, whose comma may be a decimal mark or may group the thousands.
_AMBIGUOUS = r"[-+]?[1-9]\d{0,2}([.,]\d{3})+"
_PLAIN_NUMBER = re.compile(r"(?ai)[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|inf|infinity)")
_BLANK_ROW = rb"(?m)^[,;\t|]+\r?$"
# Arrow would start a thread for each block to catch Ctrl-C, which costs more than a small file.
pa.enable_signal_handlers(False)


class TextTable:
    """A table read once, block by block. Without a header its columns are named 1, 2, 3…"""

    def __init__(self, text: TextStream, is_header: HeaderTest) -> None:
        self._blocks, self.encoding_note = text.blocks(), text.note
        head = b""
        for block in self._blocks:
            head += block
            if len(head.split(b"\n", _LEAST_HEAD_LINES)) > _LEAST_HEAD_LINES:
                break
        raw_lines = head.split(b"\n", HEAD_LINES)
        lines = [line.decode().strip("\r\0") for line in raw_lines[:HEAD_LINES]]
        found = find_header(lines, is_header)
        if found is None or any(len(line) >= LONGEST_LINE for line in lines[found.first_row :][:1]):
            raise NoMotionError(_why_no_table(lines))
        self.header, self.preamble, self._delimiter = found.names, found.preamble, found.delimiter
        self.sample = self._rows(lines[found.first_row :])
        self.sample_columns = columns_of_rows(self.sample, len(self.header))
        self._rest = b"\n".join(raw_lines[found.first_row :])
        self._marks: dict[int, str] = {}
        self._find_decimal_marks(self.sample)
        self._long_kinds = _kinds_of_long_rows(self.sample, len(self.header))

    def chunks(
        self, numeric: Sequence[int], textual: Sequence[int], rows: bytes | None = None
    ) -> Iterator[Chunk]:
        """Its own rows, or the `rows` of another file with the same header."""
        self._rows_read = self._rows_too_long = 0
        for block in chain([self._rest], self._blocks) if rows is None else [rows]:
            table = self._read(block, numeric, textual)
            self._rows_read += table.num_rows
            if self._rows_too_long > max(2, self._rows_read / 10):
                message = f"rows have more cells than the header's {len(self.header)}"
                if self._delimiter == ",":
                    message += "; is the comma both delimiter and decimal mark?"
                raise HarlabError(message)
            for batch in table.to_batches():
                if batch.num_rows:
                    yield chunk_of(batch, numeric, textual)

    def number(self, cell: str, column: int) -> float:
        return float(self._plain_number(cell, column))

    def _plain_number(self, cell: str, column: int) -> str:
        """A cell as a number that Arrow reads, or nan."""
        mark = self._marks.get(column, self._usual_mark)
        if mark == "." and _PLAIN_NUMBER.fullmatch(cell):
            return cell
        cell = unicodedata.normalize("NFKC", cell).removesuffix(";")  # Some end each row with one.
        if cell.endswith((")", "-")):  # Spreadsheets' ways to write a negative number.
            cell = "-" + cell.strip("()-")
        grouping = "," if mark == "." else "."
        if grouping in cell:
            if not re.match(rf"\s*[-+]?[1-9]\d{{0,2}}(\{grouping}\d{{3}})+(?!\d)", cell):
                return "nan"
            cell = cell.replace(grouping, "")
        cell = cell.translate(_TIDY_NUMBER).replace(mark, ".")
        return cell if _PLAIN_NUMBER.fullmatch(cell) else "nan"

    def _read(self, block: bytes, numeric: Sequence[int], textual: Sequence[int]) -> pa.Table:
        """Read a block, after tidying it if its rows are ragged or a cell is no plain number."""
        types = {str(column): pa.float64() for column in numeric}
        types |= {str(column): pa.string() for column in textual}
        marks = {self._marks.get(column, self._usual_mark) for column in numeric} or {"."}
        width = len(self.sample[0]) if self.sample else 0
        overflows = width > len(self.header) and any(self.sample[0][len(self.header) :])
        if len(marks) == 1 and not overflows:
            names = [str(column) for column in range(width)]
            with suppress(pa.ArrowInvalid, pa.ArrowKeyError):
                table = _read_csv(block, names, types, self._delimiter, marks.pop())
                has_empty_cells = any(column.null_count for column in table.columns)
                if not (has_empty_cells and re.search(_BLANK_ROW, block)):
                    return table
        return _read_csv(self._tidied(block, numeric, textual), list(types), types, ",", ".")

    def _tidied(self, block: bytes, numeric: Sequence[int], textual: Sequence[int]) -> bytes:
        """The wanted columns as regular CSV. An unreadable row stays, as NaN, to be counted."""
        rows, width = self._rows(block.decode().split("\n")), len(self.header)
        if not self._marks.keys() >= set(numeric):
            self._find_decimal_marks(rows)
        text = io.StringIO()
        writer = csv.writer(text)
        for row in rows:
            if any(row[width:]) and self._long_kinds.isdisjoint(row):
                self._rows_too_long += 1
                row = []
            row += [""] * (width - len(row))
            numbers = [self._plain_number(row[column], column) for column in numeric]
            writer.writerow([*numbers, *(row[column] for column in textual)])
        return text.getvalue().encode() or b"\n"  # Arrow refuses an empty buffer.

    def _find_decimal_marks(self, rows: list[list[str]]) -> None:
        """Find each column's decimal mark. A column that shows none takes the others'."""
        for column, cells in enumerate(columns_of_rows(rows, len(self.header))):
            if column not in self._marks and (mark := _decimal_mark(cells)):
                self._marks[column] = mark
        self._usual_mark = mode(self._marks.values() or ".")

    def _rows(self, lines: list[str]) -> list[list[str]]:
        rows = (cells_of(line, self._delimiter) for line in lines)
        return [row for row in rows if any(row) and not row[0].startswith("#")]


def columns_of_rows(rows: Iterable[list[str]], width: int) -> list[tuple[str, ...]]:
    """The cells of each column. A short row's missing cells are empty."""
    return [cells[1:] for cells in zip_longest([""] * width, *rows, fillvalue="")][:width]


def _read_csv(
    block: bytes, names: list[str], types: dict[str, pa.DataType], delimiter: str, mark: str
) -> pa.Table:
    return pyarrow.csv.read_csv(
        pa.BufferReader(block),
        # A thread that outlives a short run aborts the interpreter as it exits.
        pyarrow.csv.ReadOptions(column_names=names, use_threads=len(block) > 2**20),
        pyarrow.csv.ParseOptions(delimiter=delimiter),
        pyarrow.csv.ConvertOptions(
            column_types=types, include_columns=list(types), decimal_point=mark
        ),
    )


def _why_no_table(lines: list[str]) -> str:
    if not any(line.strip() for line in lines):
        return "the file is empty"
    if re.match(r"(?i)\s*<(\?xml|!doctype|html)", "".join(lines[:20])):
        return "it is XML or a web page, and not a table"
    if (longest := max(map(len, lines))) >= LONGEST_LINE:
        return f"not a table: a line is {longest:,} characters long"
    return "found no columns of x, y and z acceleration; name them with --columns"


def _kinds_of_long_rows(rows: list[list[str]], width: int) -> set[str]:
    """Words that only long rows have, such as the name of a sensor with a fourth value."""
    long = {cell for row in rows if any(row[width:]) for cell in row if cell[:1].isalpha()}
    fitting = {cell for row in rows if not any(row[width:]) for cell in row if cell[:1].isalpha()}
    return long - fitting if fitting else set()


def _decimal_mark(cells: Sequence[str]) -> str | None:
    """The cells' decimal mark, or None if they show none."""
    numbers = (cell for cell in cells if ("." in cell or "," in cell) and is_number(cell))
    marks = (re.findall("[.,]", cell)[-1] for cell in numbers if not re.fullmatch(_AMBIGUOUS, cell))
    first = list(islice(marks, 5))  # More than one, as a cell may be damaged.
    return mode(first) if first else None
