"""Give each reading in the table of an Empatica's skin thermometer its Unix time."""

import re
from datetime import UTC

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.decoding.encodings import TextStream
from harlab.recordings.decoding.tables import Table
from harlab.recordings.formats.empatica import E4_HEADING, E4_HZ, SKIN_COLUMNS
from harlab.recordings.series import Series
from harlab.recordings.words import number_in, words_in


def is_skin_header(cells: list[str]) -> bool:
    return set(SKIN_COLUMNS) <= set(map(words_in, cells))


def skin_of_embraceplus(table: Table) -> Series:
    """Each row has its time in µs."""
    if not is_skin_header(table.header):
        raise HarlabError("found no columns unix_timestamp and temperature")
    columns = [list(map(words_in, table.header)).index(name) for name in SKIN_COLUMNS]
    chunks = [[chunk[each] for each in columns] for chunk in table.chunks(columns, [])]
    time, celsius = np.hstack([np.empty((2, 0)), *chunks])
    return Series(time / 1e6, celsius)[np.isfinite(time)]


def skin_of_e4(stream: TextStream) -> Series | None:
    """A start and a rate stand above the readings. None if they do not."""
    text = b"".join(stream.blocks()).decode()
    if not (heading := re.search(E4_HEADING, text)):
        return None
    celsius = np.array(list(map(number_in, text[heading.end() :].split())))
    return Series(_start(heading["start"]) + np.arange(len(celsius)) / E4_HZ, celsius)


def _start(cell: str) -> float:
    if np.isfinite(seconds := number_in(cell)):
        return seconds
    from harlab.recordings.clock.stamps import read_moment

    if not (moment := read_moment(cell.strip('",; \r\t'), None, [])):
        raise HarlabError(f"its start, {cell!r}, cannot be read; use the file as it was exported")
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
