"""Tables whose columns are taken as channels as they are, whatever sensors they come from."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from harlab.channels import ACCELEROMETER, GYROSCOPE, numbered, triads
from harlab.datasets.folder_labels import HEADINGS, tidy_label
from harlab.errors import HarlabError
from harlab.recordings import ReadOptions
from harlab.recordings.clock.counters import guess_unit, seconds_in
from harlab.recordings.decoding.tables import Table, open_table
from harlab.recordings.finding.exports import Member
from harlab.recordings.formats.headings import find_clocks, unit_of
from harlab.recordings.naming.axes import column_of, is_headerless
from harlab.recordings.options import ACCELERATION_UNITS, ROTATION_UNITS, TIME_UNITS
from harlab.recordings.words import is_number

_ALL = "all"
_OPTIONS = ("rate", "time_column", "time_unit", "units", "gyro_units", "encoding")
_UNITS = {ACCELEROMETER: ("units", ACCELERATION_UNITS), GYROSCOPE: ("gyro_units", ROTATION_UNITS)}
# No body keeps up a median of this many g.
_MOST_G = 5


@dataclass(frozen=True)
class Samples:
    """The rows of a table that share their `labels`. `time` counts from the table's first row."""

    source: str
    time: np.ndarray
    values: np.ndarray
    channels: tuple[str, ...]
    labels: dict[str, str]


class ChannelReader:
    """`channels` is `all`, a list of columns, or the column of each channel by its name."""

    def __init__(self, channels: Any, options: ReadOptions, split_by: Sequence[str]) -> None:
        if channels != _ALL and not (isinstance(channels, list | tuple | Mapping) and channels):
            raise HarlabError(
                f"channels takes {_ALL}, a list of columns, or a column for each name"
            )
        if odd := [key for key, value in vars(options).items() if value and key not in _OPTIONS]:
            raise HarlabError(f"with channels, options has no {odd[0]}, only {', '.join(_OPTIONS)}")
        self._channels, self._options, self._split_by = channels, options, split_by

    def read(self, member: Member) -> Iterator[Samples]:
        if member.maker:
            raise HarlabError("a device's own file has no columns to take as channels")
        with open_table(member, _is_header) as table:
            if not table.sample:
                raise HarlabError("there is a header but no rows")
            labels = [column_of(table.header, each) for each in self._split_by]
            clocks = find_clocks(table.header)
            if self._options.time_column is not None:
                clocks.insert(0, column_of(table.header, self._options.time_column))
            if not (clocks or self._options.rate):
                raise HarlabError("found no time column; give --rate or --time-column")
            columns = self._columns(table, [*labels, *clocks])
            clock = [] if self._options.rate else clocks[:1]
            spelt = [each for each in clock if not _has_numbers(table, each)]
            numeric = [*columns.values(), *(each for each in clock if each not in spelt)]
            chunks = list(table.chunks(numeric, [*labels, *spelt]))
        cells = partial(_whole_column, chunks)
        values = np.column_stack([cells(each) for each in columns.values()])
        self._convert(values, {name: table.header[place] for name, place in columns.items()})
        if self._options.rate:
            time = np.arange(len(values)) / self._options.rate
        else:
            time = self._seconds(cells(clock[0]), table.header[clock[0]])
        groups: dict[Any, Any] = {(): slice(None)}
        if labels:
            keys = [np.char.strip(cells(each).astype(str)) for each in labels]
            groups = pd.Series(time).groupby(keys, sort=False).indices
        for key, rows in groups.items():
            own = dict(zip(self._split_by, key if isinstance(key, tuple) else [key], strict=True))
            yield Samples(member.name, time[rows], values[rows], tuple(columns), own)

    def _columns(self, table: Table, taken: list[int]) -> dict[str, int]:
        """Each channel's column. `all` leaves out what tells the time, the person or the class."""
        header, chosen = table.header, self._channels
        if isinstance(chosen, Mapping):
            return {str(name): column_of(header, each) for name, each in chosen.items()}
        names = numbered(len(header)) if is_headerless(table) else list(map(tidy_label, header))
        if chosen == _ALL:
            others = {
                "",
                "id",
                "index",
                "class",
                *(each for own in HEADINGS.values() for each in own),
            }
            free = (at for at, name in enumerate(names) if name.removesuffix("_id") not in others)
            places = [at for at in free if at not in taken and _has_numbers(table, at)]
        else:
            places = [column_of(header, each) for each in chosen]
        columns = {names[place]: place for place in places}
        if not 0 < len(columns) == len(places):
            raise HarlabError("it needs columns of numbers with different names; list its channels")
        return columns

    def _convert(self, values: np.ndarray, headings: dict[str, str]) -> None:
        """Bring accelerometers to g and gyroscopes to rad/s, where their units are stated."""
        for sensor in (each for each in triads(list(headings)) if each.kind in _UNITS):
            (option, scales), heading = _UNITS[sensor.kind], list(headings.values())[sensor.first]
            unit = getattr(self._options, option) or unit_of(heading) or ""
            values[:, sensor.columns] *= scales.get(unit, 1)
            is_large = np.linalg.norm(values[:, sensor.columns], axis=1) > _MOST_G
            if sensor.kind == ACCELEROMETER and not self._options.units and is_large.mean() > 0.5:
                raise HarlabError(f"{list(headings)[sensor.first]} is not in g; give --units")

    def _seconds(self, stamps: np.ndarray, heading: str) -> np.ndarray:
        if stamps.dtype.kind == "f":
            unit = self._options.time_unit or unit_of(heading)
        else:
            moments = pd.to_datetime(stamps, format="ISO8601", errors="coerce", utc=True)
            stamps, unit = (moments - moments.min()).total_seconds().to_numpy(), "s"
        if len(known := stamps[np.isfinite(stamps)]) < 2:
            raise HarlabError(f"{heading} has neither numbers nor ISO dates; give --rate")
        return (stamps - known[0]) * seconds_in(
            unit if unit in TIME_UNITS else guess_unit(known, None)
        )


def _is_header(cells: list[str]) -> bool:
    """Whether the cells are two or more names. That of an index may be empty."""
    return sum(map(bool, cells)) > 1 and all(re.match(r"[^\W\d]|#|$", cell) for cell in cells)


def _has_numbers(table: Table, column: int) -> bool:
    return any(map(is_number, table.sample_columns[column]))


def _whole_column(chunks: list[dict[int, Any]], column: int) -> np.ndarray:
    return np.concatenate([np.asarray(chunk[column]) for chunk in chunks])
