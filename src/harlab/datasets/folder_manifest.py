"""A table beside the recordings that says who did what in each file, and when."""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

import numpy as np
import pandas as pd

from harlab.datasets.folder_channels import Samples
from harlab.datasets.folder_files import raise_with_settings
from harlab.datasets.folder_labels import FIELDS, HEADINGS, tidy_label
from harlab.errors import HarlabError
from harlab.recordings import Recording
from harlab.recordings.decoding.tables import Table, open_table, text_rows
from harlab.recordings.faults import NoMotionError, with_filename
from harlab.recordings.finding.files import find_exports


@dataclass(frozen=True)
class Entry:
    """One row. `start` and `end` are seconds from the recording's first sample."""

    fields: dict[str, str] = field(default_factory=dict)
    start: float = 0
    end: float = math.inf

    @property
    def is_timed(self) -> bool:
        return (self.start, self.end) != (0, math.inf)

    def rows(self, recording: Recording | Samples) -> slice:
        if not self.is_timed:
            return slice(None)
        time = np.nan_to_num(pd.Series(recording.time).ffill().to_numpy())
        if (np.diff(time) < 0).any():
            raise HarlabError(f"time goes back in {recording.source}, so no span can be labelled")
        first, last = np.searchsorted(time, [self.start, self.end]).tolist()
        if first == last:
            raise HarlabError(
                f"{recording.source} lasts {time[-1]:.1f} s and has no samples "
                f"from {self.start:g} to {self.end:g} s, which the manifest labels"
            )
        return slice(first, last)


def read_manifest(
    path: Path, files: Sequence[str], is_skipped: Callable[[str], bool], encoding: str | None
) -> dict[str, list[Entry]]:
    """The entries of each of `files`. A row that names no such file is a fault."""
    by_spelling = {_spelling(name): name for name in files}
    entries = defaultdict(list)
    with (
        with_filename(path.as_posix(), raise_with_settings),
        _open_manifest(path, encoding) as table,
    ):
        for row in _rows(table):
            written = str(row["file"]).replace("\\", "/")
            if not written:
                cells = ", ".join(str(cell) for cell in row.values() if cell != "")
                raise HarlabError(f"the row with {cells} names no file")
            if is_skipped(written):
                continue
            name = written if written in files else by_spelling.get(_spelling(written))
            if name is None:
                raise HarlabError(f"it lists {written!r}, which is no recording in the folder")
            entries[name].append(_entry(name, row))
    return dict(entries)


def _entry(name: str, row: dict[str, str | float]) -> Entry:
    start, end = row.get("start", 0), row.get("end", math.inf)
    if isinstance(start, str) or isinstance(end, str) or not 0 <= start < end:
        raise HarlabError(f"{name} runs from {start} to {end}; give seconds, with start before end")
    if not row.get("activity", "given elsewhere"):
        raise HarlabError(f"{name} has no activity; give one, or skip the file")
    return Entry({key: str(row[key]) for key in FIELDS if key in row}, start, end)


@contextmanager
def _open_manifest(path: Path, encoding: str | None) -> Iterator[Table]:
    """The first sheet with a manifest's header. It is decoded as a recording is."""
    for export in find_exports(path, encoding):
        with suppress(NoMotionError), open_table(export.sensors[0], _is_header) as table:
            if _is_header(table.header):
                yield table
                return
    raise HarlabError("found no header with the columns file, person and activity")


def _rows(table: Table) -> Iterator[dict[str, str | float]]:
    columns = _columns(table.header)
    for cells in text_rows(table, columns):
        if not any(cells.values()) or _is_header(list(cells.values())):
            continue
        row: dict[str, str | float] = dict(cells)
        for key in {"start", "end"} & set(row):
            if text := str(row.pop(key)):
                seconds = table.number(text, columns[key])
                row[key] = text if math.isnan(seconds) else seconds
        yield row


def _columns(header: list[str]) -> dict[str, int]:
    names = [tidy_label(cell) for cell in header]
    places = {
        key: [names.index(each) for each in spellings if each in names]
        for key, spellings in HEADINGS.items()
    }
    return {key: found[0] for key, found in places.items() if found}


def _is_header(cells: list[str]) -> bool:
    columns = _columns(cells)
    return "file" in columns and len(columns) > 1


def _spelling(name: str) -> str:
    """A path normalised for case and Unicode form, as some file systems compare them."""
    return unicodedata.normalize("NFC", str(PurePosixPath(name))).casefold()
