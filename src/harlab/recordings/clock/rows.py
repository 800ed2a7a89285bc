"""Gather a table's chunks into arrays, with each row's time as a number."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from harlab.recordings.chunks import Chunk, distinct
from harlab.recordings.clock.local import WrittenZones
from harlab.recordings.formats.sensors import Sensor
from harlab.recordings.limits import check_rows
from harlab.recordings.naming.layout import Layout
from harlab.recordings.options import ReadOptions
from harlab.recordings.series import blank_values
from harlab.recordings.words import words_in

if TYPE_CHECKING:  # It is imported only for tables that need it, as that takes 0.1 s.
    from harlab.recordings.clock.stamps import TimestampParser

_LARGEST_VALUE = 1e9


class Grouping:
    """Numbers each combination of values in some columns, in the order of its first row.

    Values that `tidy` makes the same are one, under their first spelling.
    """

    def __init__(self, columns: list[int], tidy: Callable[[str], str] = str) -> None:
        self.columns, self._tidy = columns, tidy
        self._spellings: dict[tuple[str, ...], tuple[str, ...]] = {}
        self.groups: dict[tuple[str, ...], int] = {}

    def numbers(self, chunk: Chunk) -> np.ndarray:
        if not self.columns:
            return np.empty(0, np.int32)
        coded = [distinct(chunk[column]) for column in self.columns]
        # Values seldom change, so only the rows where one does are looked at.
        changes = np.flatnonzero(np.any([np.diff(codes, prepend=-1) for _, codes in coded], axis=0))
        lengths = np.diff(changes, append=len(coded[0][1]))
        coded = [(texts, codes[changes]) for texts, codes in coded]
        combined = np.zeros_like(changes)
        for texts, codes in coded:
            pairs = combined * len(texts) + codes
            _, firsts, combined = np.unique(pairs, return_index=True, return_inverse=True)
        numbers = np.empty(len(firsts), np.int32)
        for group in np.argsort(firsts):
            values = tuple(texts[codes[firsts[group]]].strip() for texts, codes in coded)
            values = self._spellings.setdefault(tuple(map(self._tidy, values)), values)
            numbers[group] = self.groups.setdefault(values, len(self.groups))
        return np.repeat(numbers[combined], lengths)


@dataclass(frozen=True, eq=False)
class Rows:
    """A table's numbers in its own units, and each row's number among the labels and streams.

    `parser` is the one that read the timestamps, if they are text.
    """

    ticks: np.ndarray
    sensors: dict[Sensor, np.ndarray]
    labels: np.ndarray
    label_groups: dict[tuple[str, ...], int]
    streams: np.ndarray
    stream_groups: dict[tuple[str, ...], int]
    zones: WrittenZones
    parser: "TimestampParser | None"


class RowReader:
    """Converts chunks to `Rows`. It keeps state, so that a table may be read in several calls."""

    def __init__(self, layout: Layout, options: ReadOptions) -> None:
        self._layout, self._time, self._rows_read = layout, layout.time, 0
        self._labels = Grouping(layout.labels)
        self._streams = Grouping(layout.streams, lambda name: words_in(name.casefold()))
        self._parser: TimestampParser | None = None
        if self._time.spelling:
            from harlab.recordings.clock import stamps

            order = options.date_order or self._time.preamble.date_order
            self._parser = stamps.TimestampParser(order, self._time.example)

    def read(self, chunks: Iterable[Chunk]) -> Rows:
        # A bytearray grows in place, where joining chunks would need the memory twice.
        ticks, labels, streams, zones = bytearray(), bytearray(), bytearray(), WrittenZones()
        columns = {column: bytearray() for column in self._layout.axes}
        for chunk in chunks:
            ticks += self._ticks(chunk, zones).data
            check_rows(len(ticks) // 8)
            for column, held in columns.items():
                with np.errstate(over="ignore"):
                    values = chunk[column].astype(np.float32)
                values[np.abs(values) > _LARGEST_VALUE] = np.nan
                held += values.data
            labels += self._labels.numbers(chunk).data
            streams += self._streams.numbers(chunk).data
        time = np.frombuffer(ticks)
        time[np.isinf(time)] = np.nan
        labelled = np.frombuffer(labels, np.int32), self._labels.groups
        streamed = np.frombuffer(streams, np.int32), self._streams.groups
        sensors = self._sensors(columns, len(time))
        return Rows(time, sensors, *labelled, *streamed, zones, self._parser)

    def _ticks(self, chunk: Chunk, zones: WrittenZones) -> np.ndarray:
        time = self._time
        if time.rate:
            first = self._rows_read
            self._rows_read += len(next(iter(chunk.values())))
            return np.arange(first, self._rows_read) / time.rate
        if time.zone:
            zones.add(*time.zone.read(chunk[time.zone.column]))
        if self._parser is None:
            return chunk[time.numeric[0]]
        seconds, texts, of_row = self._parser.read(*(chunk[each] for each in time.spelling))
        if time.zone is None:
            zones.add(texts, of_row)
        return seconds

    def _sensors(self, columns: dict[int, bytearray], count: int) -> dict[Sensor, np.ndarray]:
        # Accelerometer and gyroscope start out where they will end up: in one array.
        device, sensors = blank_values(count, 6), {}
        places = {self._layout.accelerometer: device, Sensor.GYROSCOPE: device[:, 3:]}
        for sensor, triple in self._layout.triples.items():
            sensors[sensor] = places.get(sensor, blank_values(count, 3))
            for axis, column in enumerate(triple.columns):
                sensors[sensor][:, axis] = np.frombuffer(columns.pop(column), np.float32)
        return sensors
