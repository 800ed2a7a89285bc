"""Where a table's columns say which zone its rows are in."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from harlab.recordings.chunks import distinct
from harlab.recordings.words import words_in
from harlab.recordings.zones import zone_written

_OFFSET_OF_STAMP = r":\d\d:\d\d[.\d]* ?([+-]\d\d:?\d\d)$"
_SPELLED = r"[A-Za-z]|^[+-]\d\d:?\d\d$"
_QUARTER = 900  # Offsets are whole quarters of an hour.


@dataclass(frozen=True)
class ZoneColumn:
    """A column of zone names, of numeric offsets, or of timestamps that end in their offset."""

    column: int
    is_of_stamps: bool = False
    is_from_utc: bool = False

    def read(self, cells: pa.Array) -> tuple[list[str], np.ndarray]:
        """The different zones, and which of them each row has."""
        if self.is_of_stamps:
            import pyarrow.compute as pc

            cells = pc.replace_substring_regex(cells, f".*{_OFFSET_OF_STAMP}", r"\1")
        texts, of_row = distinct(cells)
        return [self._spelled(text.strip()) for text in texts], of_row

    def _spelled(self, text: str) -> str:
        if not _is_count(text):
            return text
        seconds = abs(count := float(text))
        if seconds >= 1000 * _QUARTER:
            seconds /= 1000
        elif 0 < seconds < _QUARTER:
            # JavaScript counts its minutes westwards, and others eastwards.
            if seconds > 14 and not self.is_from_utc:
                return f"{seconds:g} minutes"
            seconds *= 60 if seconds > 14 else 3600
        if seconds % _QUARTER:
            return text.lstrip("+-")
        return f"{'-' if count < 0 else '+'}{seconds // 3600:02.0f}:{seconds % 3600 // 60:02.0f}"


def find_zone_column(header: list[str], row: list[str], stamps: list[int]) -> ZoneColumn | None:
    """Find the column of zones, if any. `stamps` are spare time columns that may hold offsets."""
    cells = dict(enumerate(row))
    for column in stamps:
        if re.search(_OFFSET_OF_STAMP, cells.get(column, "")):
            return ZoneColumn(column, is_of_stamps=True)
    for column, name in enumerate(map(words_in, header)):
        cell = cells.get(column, "")
        is_plain = name in ("zone", "offset")
        if not (is_plain or re.fullmatch(r"(utc|gmt|tz|time ?zone) ?offset.*|time ?zone|tz", name)):
            continue
        if _is_count(cell):
            is_zone = not is_plain or (float(cell) != 0 and float(cell) % (1000 * _QUARTER) == 0)
        else:
            is_zone = bool(re.search(_SPELLED, cell) and (not is_plain or zone_written(cell)))
        if is_zone:
            return ZoneColumn(column, is_from_utc=name.startswith(("utc", "gmt")))
    return None


def _is_count(text: str) -> bool:
    return bool(re.fullmatch(r"[+-]?(0|[1-9]\d{0,8})(\.\d+)?", text)) and not (
        re.fullmatch(r"[+-]1[0-4](00|30|45)", text)
    )
