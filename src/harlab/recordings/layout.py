"""Decide which columns of a table to read, and read them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings import limits
from harlab.recordings.clocks import Clock
from harlab.recordings.columns import (
    ACCELEROMETERS,
    Sensor,
    Triple,
    column_named,
    find_clocks,
    find_triples,
    sensor_of_file,
    unit_of,
)
from harlab.recordings.dialects import dialect_of
from harlab.recordings.options import ReadOptions
from harlab.recordings.ordering import blank_values
from harlab.recordings.tables import Table
from harlab.recordings.text import Chunk, HeaderTest, NoMotionError

_LARGEST_VALUE = 1e9


def header_test(options: ReadOptions) -> HeaderTest:
    named = {str(name).casefold() for name in options.columns or () if not str(name).isdecimal()}

    def is_header(cells: list[str]) -> bool:
        if len(cells) < 3:
            return False
        if named and named <= {cell.casefold() for cell in cells}:
            return True
        try:
            return bool(find_triples(cells))
        except HarlabError:
            return True

    return is_header


@dataclass(frozen=True, eq=False)
class Rows:
    """A table's numbers in its own units. `groups` numbers each row's combination of labels."""

    ticks: np.ndarray
    sensors: dict[Sensor, np.ndarray]
    groups: np.ndarray


class Layout:
    """A table's best accelerometer, gravity and gyroscope columns, and its clock."""

    def __init__(
        self, table: Table, name: str, options: ReadOptions, split_by: Sequence[str] = ()
    ) -> None:
        self._table = table
        self.dialect = dialect_of(table.preamble, table.header)
        self.triples = self._choose(self._triples(name, options), options)
        if not table.sample:
            raise NoMotionError("there is a header but no rows")
        self.accelerometer = next((each for each in ACCELEROMETERS if each in self.triples), None)
        self._label_columns = [self._column(each) for each in split_by if self.accelerometer]
        self.labels: dict[tuple[str, ...], int] = {}
        clocks = find_clocks(table.header)
        if options.time_column is not None:
            clocks.insert(0, self._column(options.time_column))
        elif self._is_headerless and self._first_column_is_spare:
            clocks = [0]
        taken = {*self._sensor_columns, *self._label_columns}
        if len(set(self._sensor_columns)) < len(self._sensor_columns) or (
            options.time_column is not None and clocks[0] in taken
        ):
            raise HarlabError("one column is given two meanings")
        self.clock = Clock(table, [c for c in clocks if c not in taken], self.dialect, options)

    def names(self, sensor: Sensor) -> tuple[str, ...]:
        return tuple(self._table.header[column] for column in self.triples[sensor].columns)

    def chunks(self) -> Iterator[Chunk]:
        numeric, textual = self._sensor_columns, list(self._label_columns)
        if self.clock.column is not None:
            (textual if self.clock.is_written else numeric).append(self.clock.column)
        return self._table.chunks(numeric, textual)

    def collect(self, chunks: Iterable[Chunk]) -> Rows:
        # A bytearray grows in place, where joining chunks would need the memory twice.
        ticks, groups = bytearray(), bytearray()
        columns = {column: bytearray() for column in self._sensor_columns}
        for chunk in chunks:
            ticks += self.clock.ticks(chunk).data
            if len(ticks) // 8 > limits.MAX_ROWS:
                raise HarlabError(f"it has more than the limit of {limits.MAX_ROWS:,} rows")
            for column, held in columns.items():
                with np.errstate(over="ignore"):
                    values = chunk[column].astype(np.float32)
                values[np.abs(values) > _LARGEST_VALUE] = np.nan
                held += values.data
            if self._label_columns:
                groups += self._group_numbers(chunk).data
        time = np.frombuffer(ticks)
        # Accelerometer and gyroscope start out where they will end up: in one array.
        device = blank_values(len(time), 6)
        sensors = {}
        for sensor, triple in self.triples.items():
            places = {self.accelerometer: device, Sensor.GYROSCOPE: device[:, 3:]}
            sensors[sensor] = places.get(sensor, blank_values(len(time), 3))
            for axis, column in enumerate(triple.columns):
                sensors[sensor][:, axis] = np.frombuffer(columns.pop(column), np.float32)
        return Rows(time, sensors, np.frombuffer(groups, np.int32))

    @property
    def _sensor_columns(self) -> list[int]:
        return [column for triple in self.triples.values() for column in triple.columns]

    @property
    def _is_headerless(self) -> bool:
        return all(name.isdecimal() for name in self._table.header)

    @property
    def _first_column_is_spare(self) -> bool:
        return len(self._table.header) == 4 and 0 not in self._sensor_columns

    def _group_numbers(self, chunk: Chunk) -> np.ndarray:
        cells = [map(str.strip, chunk[column].to_pylist()) for column in self._label_columns]
        rows = zip(*cells, strict=True)
        return np.array([self.labels.setdefault(row, len(self.labels)) for row in rows], np.int32)

    def _column(self, wanted: str | int) -> int:
        column = column_named(self._table.header, wanted)
        if column is None:
            raise HarlabError(f"no column {wanted!r} among {', '.join(self._table.header[:12])}")
        return column

    def _triples(self, name: str, options: ReadOptions) -> list[Triple]:
        header = self._table.header
        given = []
        for sensor, axes in (
            (Sensor.PLAIN, options.columns),
            (Sensor.GYROSCOPE, options.gyro_columns),
        ):
            if axes:
                columns = tuple(map(self._column, axes))
                given.append(Triple(sensor, columns, unit_of(header[columns[0]])))
        try:
            found = find_triples(header)
        except HarlabError:
            if not options.columns:
                raise
            found = []
        if self._is_headerless and len(header) in (3, 4):
            found = [Triple(Sensor.UNNAMED, tuple(range(len(header)))[-3:], None)]
        taken = {column for triple in given for column in triple.columns}
        found = [each for each in found if not taken.intersection(each.columns)]
        found = [self._name(each, name, given + found) for each in found]
        if options.columns:
            found = [each for each in found if each.sensor is Sensor.GYROSCOPE]
        return given + [each for each in found if each.sensor not in {g.sensor for g in given}]

    def _name(self, triple: Triple, file_name: str, others: list[Triple]) -> Triple:
        """Bare axes are what their file is named after, and otherwise acceleration."""
        if triple.sensor is not Sensor.UNNAMED:
            return triple
        if re.match(r"g[\W_]?x", self._table.header[triple.columns[0]], re.I):
            beside_accelerometer = any(each.sensor in ACCELEROMETERS for each in others)
            sensor = Sensor.GYROSCOPE if beside_accelerometer else Sensor.OTHER
            return replace(triple, sensor=sensor)
        if any(each.sensor in ACCELEROMETERS for each in others):
            return replace(triple, sensor=Sensor.OTHER)
        return replace(triple, sensor=sensor_of_file(file_name))

    def _choose(self, triples: list[Triple], options: ReadOptions) -> dict[Sensor, Triple]:
        if not triples:
            raise NoMotionError(
                f"found no x, y and z acceleration among {', '.join(self._table.header[:12])}; "
                "name the columns with --columns"
            )
        best = next((s for s in ACCELEROMETERS if any(each.sensor is s for each in triples)), None)
        rivals = [each for each in triples if each.sensor is best]
        if rivals[1:] and len({each.unit for each in rivals}) == 1:
            names = " and ".join(self._table.header[each.columns[0]] for each in rivals)
            raise HarlabError(f"it has several accelerometers ({names}); choose with --columns")
        wanted = {best, Sensor.GYROSCOPE}
        if best is not Sensor.TOTAL and options.gravity != "removed":
            wanted.add(Sensor.GRAVITY)
        chosen: dict[Sensor, Triple] = {}
        for triple in sorted(triples, key=lambda each: self._table.header[each.columns[0]].lower()):
            if triple.sensor in wanted:
                chosen.setdefault(triple.sensor, triple)
        return chosen
