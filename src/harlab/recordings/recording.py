"""What the reader returns."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Self

import numpy as np

from harlab.recordings.labels import Labels
from harlab.recordings.series import Series, blank_values
from harlab.recordings.zones import (
    UNIVERSAL,
    ClockChanges,
    changes_of_zone,
    shifts_at,
    wall_seconds,
)

# An E4 reads 382 °C while it starts.
_POSSIBLE_CELSIUS = 0, 60


@dataclass(frozen=True)
class Findings:
    """How a file was understood. Units and sign are those of the file, before conversion."""

    dialect: str
    columns: tuple[str, ...]
    units: str
    sign: str
    has_gravity: bool
    gyro_columns: tuple[str, ...]
    gyro_units: str | None
    time_base: str
    rate_hz: float
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Recording:
    """Samples on one clock: `time` rises strictly from 0, in seconds, and may have gaps.

    `values` is float32 `[sample, 6]` in the convention of `harlab.signals`, except that gravity
    is missing when `found.has_gravity` is false. `start` is the wall clock at time 0, without a
    zone if the file names none. `origin` is time 0 on the file's own clock. `idle` holds
    the spans of `time` in which the device says that it slept; they may hold no samples, and the
    last may end after the last sample.
    `clock_changes` are shifts of the wall clock that the zone of `start` does not account for.
    `skin` has the readings of a skin thermometer in °C, on the clock of `time`.
    """

    source: str
    time: np.ndarray
    values: np.ndarray
    found: Findings
    start: datetime | None = None
    labels: Labels | None = None
    idle: tuple[tuple[float, float], ...] = ()
    clock_changes: ClockChanges = ()
    origin: float = 0
    skin: Series | None = None

    @property
    def lacks_zone(self) -> bool:
        """Whether it is dated in universal time alone, so that its local midnight is unknown."""
        return self.start is not None and self.start.tzinfo is UNIVERSAL

    def with_skin(self, parts: list[Series]) -> Self:
        """Add a thermometer's readings, which are in Unix time."""
        if not (parts and self.start and self.start.tzinfo):
            return self
        time = np.concatenate([each.time for each in parts]) - self.start.timestamp()
        skin = Series(time, np.concatenate([each.values for each in parts]))[np.argsort(time)]
        skin = skin[(skin.values > _POSSIBLE_CELSIUS[0]) & (skin.values < _POSSIBLE_CELSIUS[1])]
        return replace(self, skin=skin if len(skin) else None)

    def local_seconds(self, elapsed: np.ndarray) -> np.ndarray:
        """The local wall clock at these values of `time`, as seconds since 1970; NaN if undated."""
        if self.start is None:
            return np.full(np.shape(elapsed), np.nan)
        of_zone = changes_of_zone(self.start, np.max(elapsed, initial=0))
        shifts = shifts_at(of_zone, elapsed) + shifts_at(self.clock_changes, elapsed)
        return wall_seconds(self.start) + elapsed + shifts


def noted(recording: Recording, notes: list[str]) -> Recording:
    found = replace(recording.found, notes=(*recording.found.notes, *notes))
    return replace(recording, found=found)


@dataclass(frozen=True, eq=False)
class Piece:
    """A block of samples, with 3 or 6 channels, of the export's recording at index `number`.

    `idle` has the idle spans known so far. `expected` estimates the file's samples; 0 if unknown.
    """

    number: int
    series: Series
    dialect: str
    idle: tuple[tuple[float, float], ...]
    expected: int


# A table yields whole recordings. A device's file yields pieces, so that memory stays constant,
# and then their recordings without samples.
Reading = Iterator[Piece | Recording]


def gather(reading: Reading) -> list[Recording]:
    """Join the pieces of a reading into recordings that hold all their samples."""
    held, ends = Series(np.empty(0), blank_values(0, 6)), [0]
    recordings: list[Recording] = []
    for part in reading:
        if isinstance(part, Piece):
            first, channels = ends[-1], part.series.values.shape[1]
            ends[part.number + 1 :] = [stop := first + len(part.series)]
            if max(stop, part.expected) > len(held):
                # Room that is never written to takes no memory.
                held = _grown(held[:first], int(max(1.1 * part.expected, 1.5 * stop)), channels)
            held.time[first:stop] = part.series.time
            held.values[first:stop, :channels] = part.series.values
        elif len(held):
            own = held[ends[len(recordings)] : ends[len(recordings) + 1]]
            recordings.append(replace(part, time=own.time, values=own.values))
        else:
            recordings.append(part)
    return recordings


def _grown(series: Series, rows: int, channels: int) -> Series:
    grown = Series(np.empty(rows), blank_values(rows, 6))
    grown.time[: len(series)] = series.time
    grown.values[: len(series), :channels] = series.values[:, :channels]
    return grown
