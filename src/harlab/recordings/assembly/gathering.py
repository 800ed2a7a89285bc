"""Put a reading's pieces together, for those who want all the samples at once."""

from dataclasses import replace

import numpy as np

from harlab.recordings.recording import Piece, Reading, Recording
from harlab.recordings.series import Series, blank_values


def gather(reading: Reading) -> list[Recording]:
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
