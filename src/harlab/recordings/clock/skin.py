"""Read the table of an Empatica's skin thermometer, and give each reading its Unix time."""

import re
from datetime import UTC

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.decoding.encodings import TextStream
from harlab.recordings.faults import with_filename
from harlab.recordings.finding.exports import Member
from harlab.recordings.series import Series

_NUMBER = r"-?\d+(?:[.,]\d+)?(?:[eE]\+?\d+)?"
_E4_HZ = 4


def read_skin(member: Member) -> Series:
    """An E4 has its start and its rate above the readings; an EmbracePlus has µs beside each."""
    with with_filename(member.name), member.open() as stream:
        text = b"".join(TextStream(stream, member.encoding).blocks()).decode()
        heading, _, rows = text.strip().partition("\n")
        if "timestamp" in heading.lower():
            pairs = re.findall(rf"(?m)^\W*(\d{{16}})\W+?({_NUMBER})", rows)
            time, celsius = _numbers([cell for pair in pairs for cell in pair]).reshape(-1, 2).T
            return Series(time / 1e6, celsius)
        celsius = _numbers(re.findall(_NUMBER, rows)[1:])
        return Series(_start(heading.strip('",; \r\t')) + np.arange(len(celsius)) / _E4_HZ, celsius)


def _numbers(cells: list[str]) -> np.ndarray:
    return np.array([cell.replace(",", ".") for cell in cells], float)


def _start(cell: str) -> float:
    if re.fullmatch(_NUMBER, cell):
        return float(_numbers([cell])[0])
    from harlab.recordings.clock.stamps import read_moment

    if not (moment := read_moment(cell, None, [])):
        raise HarlabError(f"its start, {cell!r}, cannot be read")
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
