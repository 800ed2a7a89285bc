"""Open a member as a table, whether it is text or Parquet."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import pyarrow as pa

from harlab.recordings.arrow import to_numpy
from harlab.recordings.decoding.headers import HeaderTest
from harlab.recordings.decoding.text import Chunk, TextTable, columns_of_rows
from harlab.recordings.faults import NoMotionError
from harlab.recordings.finding.exports import Member
from harlab.recordings.limits import check_size


class ParquetTable:
    """A Parquet file, with the same interface as `TextTable`."""

    preamble = ""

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
        names = {column: self.header[column] for column in [*numeric, *textual]}
        for batch in self._file.iter_batches(columns=list(names.values())):
            yield {
                column: batch[name].cast(pa.string()).fill_null("")
                if column in textual
                else to_numpy(batch[name].cast(pa.float64(), safe=False))
                for column, name in names.items()
            }

    def number(self, cell: str, column: int) -> float:
        return float(cell)


Table = TextTable | ParquetTable


@contextmanager
def open_table(member: Member, is_header: HeaderTest) -> Iterator[Table]:
    with member.open() as stream:
        is_parquet = stream.read(4) == b"PAR1"
        stream.seek(0)
        yield ParquetTable(stream) if is_parquet else TextTable(stream, is_header)


def small_tables(members: list[Member], headings: set[str]) -> Iterator[dict[str, str]]:
    """The rows, by lower-case name, of those tables that have one of the `headings`."""

    def is_header(cells: list[str]) -> bool:
        return bool(headings & {cell.lower() for cell in cells})

    for member in members:
        with suppress(NoMotionError), open_table(member, is_header) as table:
            names = [name.lower() for name in table.header]
            for chunk in table.chunks([], range(len(names))):
                for row in zip(*(cells.to_pylist() for cells in chunk.values()), strict=True):
                    yield dict(zip(names, row, strict=True))
