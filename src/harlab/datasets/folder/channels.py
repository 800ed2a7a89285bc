"""Tables whose columns are taken as channels as they are, whatever sensors they come from."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import numpy as np
import pandas as pd

from harlab.channels import ACCELEROMETER, GYROSCOPE, numbered, triads
from harlab.datasets.folder.alike import SmallText, labels_in
from harlab.datasets.folder.manifest import role_of
from harlab.datasets.trial import Trial
from harlab.errors import HarlabError
from harlab.recordings import Findings, ReadOptions, Recording
from harlab.recordings.clock.counters import guess_unit, seconds_in, unix_seconds
from harlab.recordings.decoding.tables import Table, open_table
from harlab.recordings.decoding.text import TextTable
from harlab.recordings.faults import with_filename
from harlab.recordings.finding.exports import Export
from harlab.recordings.formats.headings import find_clocks, unit_of
from harlab.recordings.labels import LabelColumns, trials_in
from harlab.recordings.naming.axes import column_of, is_headerless
from harlab.recordings.options import ACCELERATION_UNITS, ROTATION_UNITS, TIME_UNITS
from harlab.recordings.series import Series
from harlab.recordings.words import is_number, words_in

_ALL = "all"
_OPTIONS = (
    "rate",
    "time_column",
    "time_unit",
    "units",
    "counts_per_g",
    "gyro_units",
    "encoding",
    "timezone",
)
_UNITS = {ACCELEROMETER: ("units", ACCELERATION_UNITS), GYROSCOPE: ("gyro_units", ROTATION_UNITS)}
# No body keeps up a median of this many g.
_MOST_G = 5
_NO_CHANNELS = r"|id|index|unnamed 0|(trial|session|take|recording)( id| number)?"
# A channel that changes in more of its rows than this is a signal, and no code of the class.
_MOST_CHANGES = 0.05
# A slow channel is interpolated over a gap of so many of its usual steps, or of a second.
_MOST_STEPS_FILLED = 3


@dataclass(frozen=True)
class _Places:
    """The columns of a table, by their use and by their type."""

    header: list[str]
    channels: dict[str, int]
    labels: list[int]
    clock: int | None
    numeric: list[int]
    textual: list[int]


class ChannelReader:
    """`channels` is `all`, a list of columns, or the column of each channel by its name."""

    def __init__(self, channels: Any, options: ReadOptions, columns: LabelColumns) -> None:
        if channels != _ALL and not (isinstance(channels, list | tuple | Mapping) and channels):
            raise HarlabError(
                f"channels takes {_ALL}, a list of columns, or a column for each name"
            )
        if odd := [key for key, value in vars(options).items() if value and key not in _OPTIONS]:
            raise HarlabError(f"with channels, options has no {odd[0]}, only {', '.join(_OPTIONS)}")
        self._channels, self._options, self._labels = channels, options, columns
        self.names: tuple[str, ...] = ()
        self._known: dict[object, tuple[TextTable, _Places]] = {}

    def read(self, exports: Mapping[str, Export]) -> dict[str, list[Recording]]:
        """Each table's recordings, with its channels in the order of the first table's."""
        read = {}
        for name, export in exports.items():
            with with_filename(export.name):
                read[name] = list(self._read(export, next(iter(exports))))
        return read

    def _read(self, export: Export, first_name: str) -> Iterator[Recording]:
        places, chunks = self._chunks(export, first_name)
        values = np.column_stack([_whole_column(chunks, at) for at in places.channels.values()])
        for name, channel in zip(self.names, values.T, strict=True):
            if np.isnan(channel).all():
                raise HarlabError(f"it has no value of {name}; skip it, or list the channels")
        self._convert(values, [places.header[at] for at in places.channels.values()])
        time, epoch = np.zeros(len(values)), None
        if places.clock is not None:
            stamps = _whole_column(chunks, places.clock)
            time, epoch = self._seconds(stamps, places.header[places.clock])
        labels = labels_in(chunks, len(values), places.labels, self._labels)
        usable = np.isfinite(time)
        untimed = np.count_nonzero(~usable)
        notes = (f"{untimed:,} rows with no time left out",) if untimed else ()
        found = Findings("table", self.names, "", "", True, (), None, "", 0, notes)
        rows, source = Series(time, values), export.sensors[0].name
        trials = trials_in(rows, usable, labels, self._labels.apart, self._options.rate)
        for own in filter(len, trials):
            _fill_slow_channels(own)
            origin = float(own.time[0])
            start = epoch + pd.Timedelta(seconds=origin) if epoch else None
            if start and (zone := self._options.zone):
                start = start.astimezone(zone) if start.tzinfo else start.replace(tzinfo=zone)
            time = own.time - origin
            yield Recording(source, time, own.values, found, start, labels.of(own), origin=origin)

    def _chunks(self, export: Export, first_name: str) -> tuple[_Places, list[dict[int, Any]]]:
        """A small file is read by the header of a like one, as finding it takes the longest."""
        member, text = export.sensors[0], SmallText.of(export)
        if member.maker:
            raise HarlabError("a device's own file has no columns to take as channels")
        if text and text.kind in self._known:
            table, places = self._known[text.kind]
            chunks = list(table.chunks(places.numeric, places.textual, text.rows))
        else:
            with open_table(member, _is_header) as opened:
                places = self._places(opened, first_name)
                chunks = list(opened.chunks(places.numeric, places.textual))
            lines_above = len(opened.preamble.splitlines())
            if text and isinstance(opened, TextTable) and lines_above == text.has_header:
                self._known[text.kind] = opened, places
        if not chunks:
            raise HarlabError("there is a header but no rows")
        return places, chunks

    def _places(self, table: Table, first_name: str) -> _Places:
        if not table.sample:
            raise HarlabError("there is a header but no rows")
        labels = [column_of(table.header, each) for each in self._labels.names]
        clocks = find_clocks(table.header)
        if self._options.time_column is not None:
            clocks.insert(0, column_of(table.header, self._options.time_column))
        if not (clocks or self._options.rate):
            raise HarlabError("found no time column; give --rate or --time-column")
        columns = self._columns(table, [*labels, *clocks])
        self.names = self.names or tuple(columns)
        if odd := sorted({*self.names} ^ {*columns}):
            raise HarlabError(f"only one of it and {first_name} has {odd[0]}")
        columns = {name: columns[name] for name in self.names}
        clock = None if self._options.rate else clocks[0]
        numeric, textual = list(columns.values()), list(labels)
        if clock is not None:
            (numeric if _has_numbers(table, clock) else textual).append(clock)
        return _Places(table.header, columns, labels, clock, numeric, textual)

    def _columns(self, table: Table, taken: list[int]) -> dict[str, int]:
        """Each channel's column. `all` leaves out what tells the time, the person or the class."""
        header, chosen = table.header, self._channels
        if isinstance(chosen, Mapping):
            return {str(name): column_of(header, each) for name, each in chosen.items()}
        names = numbered(len(header)) if is_headerless(table) else list(map(_channel_name, header))
        if chosen == _ALL:
            free = [at for at, name in enumerate(header) if at not in taken and _is_signal(name)]
            places = [at for at in free if _has_numbers(table, at)]
        else:
            places = [column_of(header, each) for each in chosen]
        columns = {names[place]: place for place in places}
        if not 0 < len(columns) == len(places):
            raise HarlabError("it needs columns of numbers with different names; list its channels")
        return columns

    def _convert(self, values: np.ndarray, headings: list[str]) -> None:
        """Bring accelerometers to g and gyroscopes to rad/s, where their units are stated."""
        for sensor in (each for each in triads(self.names) if each.kind in _UNITS):
            option, scales = _UNITS[sensor.kind]
            unit = getattr(self._options, option) or unit_of(headings[sensor.first]) or ""
            per_g = self._options.counts_per_g if sensor.kind == ACCELEROMETER else None
            values[:, sensor.columns] *= 1 / per_g if per_g else scales.get(unit, 1)
            if sensor.kind == ACCELEROMETER and not (per_g or self._options.units):
                magnitudes = np.linalg.norm(values[:, sensor.columns], axis=1)
                if (magnitudes > _MOST_G).sum() > (magnitudes <= _MOST_G).sum():
                    name = self.names[sensor.first]
                    raise HarlabError(f"{name} is not in g; give --units or --counts-per-g")

    def _seconds(self, stamps: np.ndarray, heading: str) -> tuple[np.ndarray, datetime | None]:
        """Seconds on the table's own clock, and the date of its second 0 if it has one."""
        epoch, unit = None, self._options.time_unit or unit_of(heading)
        if stamps.dtype.kind != "f":
            moments = pd.to_datetime(stamps, format="ISO8601", errors="coerce", utc=True)
            if moments.notna().any():
                epoch = pd.Timestamp(stamps[moments.argmin()]).to_pydatetime(warn=False)
            stamps, unit = (moments - moments.min()).total_seconds().to_numpy(), "s"
        if len(known := stamps[np.isfinite(stamps)]) < 2:
            raise HarlabError(f"{heading} has neither numbers nor ISO dates; give --rate")
        if unix_seconds(known[0]):
            epoch = datetime.fromtimestamp(0, UTC)
        return stamps * seconds_in(unit if unit in TIME_UNITS else guess_unit(known, None)), epoch


def refuse_coded_labels(trials: Sequence[Trial]) -> None:
    """Refuse a channel that is the label by another name, with which any model would be right."""
    bouts = [bout for trial in trials for bout in trial.bouts() if bout.label]
    rows = sum(len(bout.time) for bout in bouts)
    changes = sum(np.count_nonzero(bout.values[1:] != bout.values[:-1], axis=0) for bout in bouts)
    for place in np.flatnonzero(np.less(changes, _MOST_CHANGES * rows)):
        pairs = {(b.label, v) for b in bouts for v in np.unique(b.values[:, place]) if v == v}
        labels, codes = len({label for label, _ in pairs}), len({code for _, code in pairs})
        if min(labels, codes) > 1 and len(pairs) == max(labels, codes):
            raise HarlabError(
                f"the channel {trials[0].channels[place]} tells the label; list the other channels"
            )


def _fill_slow_channels(series: Series) -> None:
    """Interpolate a channel that only some rows have, such as a pulse, so that the rows stay."""
    is_missing = np.isnan(series.values)
    for place in np.flatnonzero(is_missing.any(axis=0)):
        rows = np.flatnonzero(~is_missing[:, place])
        if len(rows) > 1:
            time, channel = series.time, series.values[:, place]
            gaps = np.diff(np.r_[time[0], time[rows], time[-1]])
            longest = max(1, _MOST_STEPS_FILLED * np.median(gaps[1:-1]))
            short = is_missing[:, place] & (gaps[np.cumsum(~is_missing[:, place])] <= longest)
            channel[short] = np.interp(time[short], time[rows], channel[rows])


def _channel_name(heading: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))).casefold()


def _is_signal(heading: str) -> bool:
    return not (role_of(heading) or re.fullmatch(_NO_CHANNELS, words_in(heading)))


def _is_header(cells: list[str]) -> bool:
    """Whether the cells are two or more names. That of an index may be empty."""
    return sum(map(bool, cells)) > 1 and all(re.match(r"[^\W\d]|#|$", cell) for cell in cells)


def _has_numbers(table: Table, column: int) -> bool:
    return any(map(is_number, table.sample_columns[column]))


def _whole_column(chunks: list[dict[int, Any]], column: int) -> np.ndarray:
    return np.concatenate([np.asarray(chunk[column]) for chunk in chunks])
