"""Read a small file by what was learned from a like one, as learning takes most of its time."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings import Findings, ReadOptions, Recording
from harlab.recordings.chunks import Chunk
from harlab.recordings.clock.counters import unix_seconds
from harlab.recordings.clock.rows import Grouping, RowReader
from harlab.recordings.clock.seconds import tick_of, to_seconds
from harlab.recordings.decoding.headers import header_of_motion
from harlab.recordings.decoding.tables import open_table
from harlab.recordings.decoding.text import TextTable
from harlab.recordings.finding.exports import Export
from harlab.recordings.formats.sensors import Sensor
from harlab.recordings.labels import LabelColumns, Labels
from harlab.recordings.naming.layout import Layout, name_columns
from harlab.recordings.options import ROTATION_UNITS
from harlab.recordings.units.conversion import LARGEST_G
from harlab.recordings.units.gravity import Unit
from harlab.recordings.units.scale import MOST_DEGREES, MOST_RADIANS

_MOST_BYTES = 2**19
# A file needs no look of its own if the length of its mean is in this range of g, and if its
# steps in time are within this factor of the first file's.
_STATIC_G, _MOST_JITTER = (0.75, 1.3), 2
_LETTERS_AND_NUMBERS = bytes(each for each in range(128) if chr(each).isalnum()) + b"+-_"
# The rows' seconds, and the wall clock at the first if they are dated.
_Clock = tuple[np.ndarray, datetime | None]


@dataclass(frozen=True)
class SmallText:
    """A file's rows. Files of one `kind` have the same header, and the same punctuation below."""

    kind: tuple[object, ...]
    has_header: bool
    rows: bytes

    @classmethod
    def of(cls, export: Export) -> "SmallText | None":
        member, *others = export.sensors
        if others or export.metadata or member.maker or not 0 < member.size <= _MOST_BYTES:
            return None
        with member.open() as stream:
            content = stream.read()
        header = b"" if re.match(rb"\s*[-\d]", content) else content[: content.find(b"\n") + 1]
        rows = content[len(header) :]
        first = rows[: rows.find(b"\n")].translate(None, _LETTERS_AND_NUMBERS)
        kind = header, first.replace(b".", b""), b"." in first, member.sensor
        is_plain = rows.isascii() and b"\n" in rows and b"\0" not in rows
        return cls(kind, bool(header), rows) if is_plain else None


@dataclass(frozen=True)
class Template:
    """How a file was read. It serves only files that need none of the reader's mending."""

    table: TextTable
    layout: Layout
    columns: LabelColumns
    options: ReadOptions
    found: Findings
    tick: float | None  # None if the files are dated.
    step: float

    @classmethod
    def of(
        cls,
        export: Export,
        text: SmallText,
        recording: Recording,
        options: ReadOptions,
        columns: LabelColumns,
    ) -> "Template | None":
        """None unless it gives the very `recording` that the whole reader made of the file."""
        member = export.sensors[0]
        with open_table(member, header_of_motion(options.columns)) as table:
            layout = name_columns(table, member.name, options, columns.names)
        if not isinstance(table, TextTable) or layout.streams or columns.apart:
            return None
        # A date in a preamble or a second time column is known of the first file alone.
        is_dated_elsewhere = recording.start and (layout.time.beside or layout.time.start)
        if is_dated_elsewhere or not recording.found.has_gravity:
            return None
        tick: float | None = 1.0
        if recording.start or layout.time.spelling:
            tick = None
        elif not layout.time.rate:
            chunk = next(table.chunks(layout.numeric, [], text.rows))
            tick = tick_of(chunk[layout.time.numeric[0]], layout, options)[1]
        step = float(np.median(np.diff(recording.time)))
        template = cls(table, layout, columns, options, recording.found, tick, step)
        again = template.read(export.name, text)
        if again is None or again.values.shape != recording.values.shape:
            return None
        is_same = np.allclose(again.time, recording.time) and again.start == recording.start
        return template if is_same and np.allclose(again.values, recording.values) else None

    def read(self, source: str, text: SmallText) -> Recording | None:
        """None if the file needs a look of its own."""
        layout = self.layout
        chunks = list(self.table.chunks(layout.numeric, layout.textual, text.rows))
        if len(chunks) != 1 or layout.accelerometer is None:
            return None
        (chunk,) = chunks
        clock = self._elapsed(chunk, self.tick) if self.tick else self._dated(chunk)
        if clock is None:
            return None
        time, start = clock
        values = np.zeros((6, len(time)), np.float32)
        values[:3] = [chunk[each] for each in layout.triples[layout.accelerometer].columns]
        if gyroscope := layout.triples.get(Sensor.GYROSCOPE):
            values[3:] = [chunk[each] for each in gyroscope.columns]
        fastest = MOST_DEGREES if self.found.gyro_units == "deg/s" else MOST_RADIANS
        if not (abs(values[3:]).max() < fastest and self._is_steady(time)):
            return None
        values[:3] *= Unit.called(self.found.units).in_g * (-1 if self.found.sign == "ios" else 1)
        values[3:] *= ROTATION_UNITS.get(self.found.gyro_units or "", 0)
        has_gravity = _STATIC_G[0] < np.linalg.norm(values[:3].mean(axis=1)) < _STATIC_G[1]
        if not (has_gravity and values[:3].any(axis=0).all() and abs(values).max() < LARGEST_G):
            return None
        labels, origin = labels_in(chunks, len(time), layout.labels, self.columns), time[0]
        return Recording(source, time - origin, values.T, self.found, start, labels, origin=origin)

    def _elapsed(self, chunk: Chunk, tick: float) -> _Clock | None:
        """None if the rows are dated after all."""
        if rate := self.layout.time.rate:
            return np.arange(len(chunk[self.layout.axes[0]])) / rate, None
        time = chunk[self.layout.time.numeric[0]] * tick
        return None if unix_seconds(time[0]) else (time, None)

    def _dated(self, chunk: Chunk) -> _Clock | None:
        """None unless every row is dated, with no doubt and no change of the clock."""
        try:
            rows = RowReader(self.layout, self.options).read([chunk])
            if not np.isfinite(rows.ticks).all():
                return None
            timebase = to_seconds(rows.ticks, rows, None, self.layout, self.options)
        except HarlabError:  # Its time may be written otherwise than the first file's.
            return None
        start, changes = timebase.wall_clock(float(rows.ticks[0]), self.options.zone)
        return (rows.ticks, start) if start and not (changes or timebase.notes) else None

    def _is_steady(self, time: np.ndarray) -> bool:
        """Whether the clock steps as the first file's does."""
        steps = np.diff(time) / self.step
        return len(steps) > 0 and 1 / _MOST_JITTER < steps.min() <= steps.max() < _MOST_JITTER


def labels_in(
    chunks: list[dict[int, Any]], count: int, places: list[int], columns: LabelColumns
) -> Labels:
    """The labels of a table's `count` rows, from its columns at `places`."""
    grouping = Grouping(places)
    codes = np.concatenate([grouping.numbers(chunk) for chunk in chunks])
    return Labels.of_table(count, codes, list(grouping.groups), columns)
