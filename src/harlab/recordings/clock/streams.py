"""Sort a table's rows into tracks: one sensor of one device each, with time in seconds."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.clock.bursts import dejitter_packets
from harlab.recordings.clock.rows import Rows
from harlab.recordings.clock.seconds import to_seconds, with_metadata
from harlab.recordings.faults import NoMotionError
from harlab.recordings.formats.headings import Triple
from harlab.recordings.formats.metadata import Metadata
from harlab.recordings.formats.sensors import ACCELEROMETERS, Sensor, sensor_in_row
from harlab.recordings.limits import check_rate
from harlab.recordings.naming.layout import Layout
from harlab.recordings.options import ReadOptions
from harlab.recordings.series import Series
from harlab.recordings.timebase import Timebase
from harlab.recordings.words import is_called, listed

# The sensors that a model is given.
_USED = (*ACCELEROMETERS, Sensor.GRAVITY, Sensor.GYROSCOPE)
_MOTION = (*_USED, Sensor.MAGNETOMETER)
_MOST_STREAMS = 256


@dataclass(frozen=True, eq=False)
class Track:
    """One sensor of one device: time in seconds, unconverted values, in the file's row order."""

    layout: Layout
    triple: Triple
    series: Series
    timebase: Timebase
    labels: np.ndarray
    label_groups: dict[tuple[str, ...], int]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.layout.header[column] for column in self.triple.columns)

    @cached_property
    def is_complete(self) -> np.ndarray:
        """Which rows have a time and all three axes."""
        complete = np.isfinite(self.series.time)
        for axis in self.series.values.T[:3]:
            complete &= ~np.isnan(axis)
        return complete


Device = dict[Sensor, Track]
# By what the table calls them, such as `DeviceName unit1`; a lone device is called ''.
Devices = dict[str, Device]


def into_tracks(
    rows: Rows, layout: Layout, metadata: Metadata, options: ReadOptions, notes: list[str]
) -> Devices:
    devices: Devices = defaultdict(dict)
    for (device, named), numbers in _streams(layout, rows, options.device, notes).items():
        is_all = len(numbers) == len(rows.stream_groups)
        own = None if is_all else np.flatnonzero(np.isin(rows.streams, numbers))
        some = slice(None) if own is None else own
        time, sensors = rows.ticks[some], {s: values[some] for s, values in rows.sensors.items()}
        timebase = to_seconds(time, rows, own, layout, options)
        if (named or layout.accelerometer) in ACCELEROMETERS:
            _check_is_not_of_epochs(time)
        if size := dejitter_packets(time, next(iter(sensors.values()))):
            note = f"rows came in packets of {size:.0f}, stamped on arrival, and are spread evenly"
            timebase = replace(timebase, notes=(*timebase.notes, note))
        timebase = with_metadata(time, timebase, metadata)
        labels = rows.labels[some] if len(rows.labels) else rows.labels
        for sensor, triple in layout.triples.items():
            if named and sensor is layout.accelerometer:
                triple = replace(triple, sensor=named, is_bare=False)
            series = Series(time, sensors[sensor])
            track = Track(layout, triple, series, timebase, labels, rows.label_groups)
            devices[device].setdefault(triple.sensor, track)
    return devices


def _check_is_not_of_epochs(time: np.ndarray) -> None:
    """Refuse per-epoch summaries early, since the check of units would give misleading advice."""
    steps = abs(np.diff(time[:100_000][np.isfinite(time[:100_000])]))
    if len(steps) > 1 and steps.min() > 0.99:
        check_rate(1 / float(np.median(steps)))


def _streams(
    layout: Layout, rows: Rows, wanted: str | None, notes: list[str]
) -> dict[tuple[str, Sensor | None], list[int]]:
    """The groups of rows that make up each device's sensors."""
    counts = np.bincount(rows.streams, minlength=len(rows.stream_groups))
    # A few rows of their own are a repeated header, or damage.
    least = min(5, counts.max(initial=0))
    groups = {values: n for values, n in rows.stream_groups.items() if counts[n] >= least}
    if lost := counts[counts < least].sum():
        notes.append(f"{lost:,} rows of no sensor or device left out")
    if len(groups) > _MOST_STREAMS:
        names = listed([layout.header[column] for column in layout.streams])
        raise HarlabError(f"{names} sorts its rows into more than {_MOST_STREAMS} devices")
    if asked := {v: n for v, n in groups.items() if wanted and is_called(" ".join(v), wanted)}:
        groups = asked
    sensors = _sensors(layout, list(groups))
    if unused := [values for values in groups if sensors and sensors[values] not in _USED]:
        names = listed([" ".join(filter(None, each)) for each in unused])
        notes.append(f"rows of {names} left out")
        groups = {values: n for values, n in groups.items() if values not in unused}
    if sensors and not set(sensors.values()) & set(ACCELEROMETERS):
        present = listed([" ".join(values) for values in sensors])
        raise NoMotionError(f"its rows are of {present}, and an accelerometer is needed")
    # Devices are what differs between the rows of one sensor.
    telling = [
        place
        for place in range(len(layout.streams))
        if any(
            a[place] != b[place] and sensors.get(a) is sensors.get(b)
            for a, b in combinations(groups, 2)
        )
    ]
    streams = defaultdict(list)
    for values, number in groups.items():
        device = ", ".join(f"{layout.header[layout.streams[p]]} {values[p]}" for p in telling)
        streams[device, sensors.get(values)].append(number)
    return streams or {("", None): []}


def _sensors(layout: Layout, groups: list[tuple[str, ...]]) -> dict[tuple[str, ...], Sensor]:
    """Each group's sensor, if sensors share the x, y and z columns (long format); else empty."""
    if len(layout.triples) > 1:
        return {}
    for values in zip(*groups, strict=True):
        named = [sensor_in_row(value) for value in values]
        # Lone letters may just as well name devices.
        is_spelled = any(sensor_in_row(value) in _MOTION for value in values if len(value) > 2)
        if is_spelled or {Sensor.PLAIN, Sensor.GYROSCOPE} <= set(named):
            return {
                group: sensor or Sensor.OTHER for group, sensor in zip(groups, named, strict=True)
            }
    return {}
