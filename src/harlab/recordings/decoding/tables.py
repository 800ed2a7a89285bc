"""Open a member as a table, whether it is text, Parquet or arrays."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import pyarrow as pa

from harlab.errors import HarlabError
from harlab.recordings.chunks import Chunk, chunk_of
from harlab.recordings.decoding.arrays import ArrayTable, matlab_table, numpy_table
from harlab.recordings.decoding.encodings import TextStream
from harlab.recordings.decoding.headers import HeaderTest
from harlab.recordings.decoding.text import TextTable, columns_of_rows
from harlab.recordings.faults import BinaryFileError, NoMotionError
from harlab.recordings.finding.exports import Member
from harlab.recordings.limits import check_size


class ParquetTable:
    """A Parquet file, with the same interface as `TextTable`."""

    preamble = encoding_note = ""

    def __init__(self, stream: Any) -> None:
        import pyarrow.parquet

        self._file = pyarrow.parquet.ParquetFile(stream)
        self.header: list[str] = self._file.schema_arrow.names
        check_size(self._file.metadata.num_rows * 32)  # a time and six channels, in memory
        head = next(self._file.iter_batches(batch_size=100), None)
        self.sample = [
            ["" if cell is None else str(cell) for cell in row.values()]
            for row in (head.to_pylist() if head else [])
        ]
        self.sample_columns = columns_of_rows(self.sample, len(self.header))

    def chunks(self, numeric: Sequence[int], textual: Sequence[int]) -> Iterator[Chunk]:
        types = {column: pa.float64() for column in numeric}
        types |= {column: pa.string() for column in textual}
        for batch in self._file.iter_batches(columns=[self.header[column] for column in types]):
            cast = {str(c): batch[self.header[c]].cast(own, safe=False) for c, own in types.items()}
            cast |= {str(column): cast[str(column)].fill_null("") for column in textual}
            yield chunk_of(pa.record_batch(cast), numeric, textual)

    def number(self, cell: str, column: int) -> float:
        return float(cell)


Table = TextTable | ParquetTable | ArrayTable
_BY_MAGIC: dict[bytes, Callable[[Any], Table]] = {
    b"PAR1": ParquetTable,
    b"\x93NUMPY": numpy_table,
    b"MATLAB 5.0 MAT": matlab_table,
    b"MATLAB 7.3 MAT": matlab_table,
}


@contextmanager
def open_table(member: Member, is_header: HeaderTest) -> Iterator[Table]:
    with member.open() as stream:
        head = stream.read(16)
        stream.seek(0)
        if magic := next(filter(head.startswith, _BY_MAGIC), None):
            yield _BY_MAGIC[magic](stream)
            return
        try:
            text = TextStream(stream, member.encoding)
        except BinaryFileError as error:
            # Many programs give these suffixes to files of their own.
            is_common = member.name.lower().endswith((".dat", ".log", ".mat"))
            raise (NoMotionError(str(error)) if is_common else error) from None
        try:
            yield TextTable(text, is_header)
        except HarlabError as error:
            if text.note and "--encoding" not in str(error):
                raise type(error)(f"{error}; {text.note}") from None
            raise


def text_rows(table: Table, columns: dict[str, int]) -> Iterator[dict[str, str]]:
    """The cells of these columns in each row, by name."""
    for chunk in table.chunks([], list(columns.values())):
        for cells in zip(*(chunk[column].to_pylist() for column in columns.values()), strict=True):
            yield dict(zip(columns, map(str.strip, cells), strict=True))


def small_tables(members: list[Member], headings: set[str]) -> Iterator[dict[str, str]]:
    """The rows, by lower-case name, of those tables that have one of the `headings`."""

    def is_header(cells: list[str]) -> bool:
        return bool(headings & {cell.lower() for cell in cells})

    for member in members:
        with suppress(NoMotionError), open_table(member, is_header) as table:
            yield from text_rows(table, {name.lower(): c for c, name in enumerate(table.header)})
