"""Measure the recordings in one file, as the reader yields their samples."""

import hashlib
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from harlab.analysis.idle import IdleFiller
from harlab.analysis.phones import Throttling, is_phone
from harlab.errors import HarlabError
from harlab.inference import Model
from harlab.inference.measurement import BlockProcessor, Measurement
from harlab.inference.sleep_periods import LONGEST_STILL_SECONDS
from harlab.inference.spans import Spans
from harlab.inference.streaming import WindowClassifier
from harlab.recordings import Recording
from harlab.recordings.formats.apps import REPEAT_A_ROW_IN_SLEEP
from harlab.recordings.recording import Piece, Reading
from harlab.recordings.series import Series

# A long recording gets more bins, so that each of its days can be drawn.
_ENVELOPE_BINS, _LONGEST_BIN_SECONDS, _MOST_BINS = 600, 144, 20_000
_FIRST_SAMPLES, _THEN_EVERY = 20_000, 101


class Measured(NamedTuple):
    """A recording without its samples, and what is kept of them.

    `envelope` is `[bin, 2]`: the least and greatest acceleration in g, or NaN in a gap.
    `fingerprint` is the same for a renamed, repacked or re-encoded copy.
    """

    recording: Recording
    measurement: Measurement
    envelope: np.ndarray
    fingerprint: str


def measure(reading: Reading, model: Model, smoothing: str, checks_wear: bool) -> list[Measured]:
    """Measure a file's recordings in one pass. It is an error if the longest has no window."""
    passes = defaultdict[int, _Pass](lambda: _Pass(model, smoothing, checks_wear))
    found: list[Measured] = []
    for part in reading:
        if isinstance(part, Piece):
            passes[part.number].push(part.series, part.dialect, Spans.of(part.idle))
        else:
            model.check_gravity(part.found.has_gravity, part.source)
            found.append(passes[len(found)].finish(part))
    _check_not_empty(max(found, key=lambda each: each.measurement.duration))
    return found


def _check_not_empty(found: Measured) -> None:
    measured, info = found.measurement, found.measurement.info
    if len(measured.timeline) or measured.wear.not_worn or measured.wear.stuck:
        return
    window = f"one window of {info.window_samples / info.rate_hz:g} s"
    cause = (
        f"it lasts {measured.duration:.2f} s, shorter than {window}"
        if measured.duration * info.rate_hz < info.window_samples
        else f"every stretch between its gaps is shorter than {window}"
    )
    raise HarlabError(f"{found.recording.source}: {cause}")


class _Pass:
    """The pass over one recording's samples."""

    def __init__(self, model: Model, smoothing: str, checks_wear: bool) -> None:
        classifier = WindowClassifier(model, smoothing)
        self._processor = BlockProcessor(model.info, checks_wear, classifier, self._summarise_block)
        # Longer idle sleep is non-wear whatever surrounds it, and needs no class.
        self._filler = IdleFiller(LONGEST_STILL_SECONDS + 60 if checks_wear else np.inf)
        self._throttling = Throttling()
        self._extremes: list[np.ndarray] = []
        self._hash, self._count, self._last = hashlib.sha256(), 0, 0.0

    def push(self, series: Series, dialect: str, idle: Spans) -> None:
        self._processor.repeats_when_idle = dialect in REPEAT_A_ROW_IN_SLEEP
        for part in self._filler.filled(series, idle) if len(series) else ():
            self._processor.push(part)

    def finish(self, recording: Recording) -> Measured:
        found, idle = recording.found, Spans.of(recording.idle)
        self.push(Series(recording.time, recording.values), found.dialect, idle)
        for part in self._filler.until(max(idle.ends, default=0), idle):
            self._processor.push(part)
        measured = self._processor.measurement(idle, found.has_gravity)
        if skin := recording.skin:
            epochs = measured.wear.epochs
            middles = (epochs["start"] + epochs["end"]) / 2
            epochs["celsius"] = np.interp(middles, skin.time, skin.values, np.nan, np.nan)
        on_a_phone = is_phone(found.dialect, recording.source, self._throttling.is_throttled)
        is_local = recording.start and not recording.lacks_zone
        local_start = float(recording.local_seconds(np.array(0.0))) if is_local else None
        return Measured(
            replace(recording, time=np.empty(0), values=recording.values[:0].copy(), skin=None),
            replace(measured, is_phone=on_a_phone, local_start=local_start),
            self._envelope(measured.duration, found.rate_hz),
            f"{self._count} {self._last:.1f} {self._hash.hexdigest()}",
        )

    def _summarise_block(self, series: Series) -> None:
        """Add a block of samples to the envelope, the fingerprint and the time at each rate."""
        self._throttling.push(series.time)
        firsts = np.arange(0, len(series), len(series) // (4 * _ENVELOPE_BINS) + 1)
        x, y, z = series.values[:, :3].T
        squares = x * x + y * y + z * z
        extremes = (each.reduceat(squares, firsts) for each in (np.minimum, np.maximum))
        self._extremes.append(np.array([series.time[firsts], *extremes]))

        early = min(max(_FIRST_SAMPLES - self._count, 0), len(series))
        later = early + -(self._count + early) % _THEN_EVERY
        for rows in (series.values[:early, :3], series.values[later::_THEN_EVERY, :3]):
            self._hash.update((rows.round(4) + 0.0).tobytes())
        self._count, self._last = self._count + len(series), series.time[-1]

    def _envelope(self, duration: float, rate: float) -> np.ndarray:
        most = np.clip(duration / _LONGEST_BIN_SECONDS, _ENVELOPE_BINS, _MOST_BINS)
        bins = int(np.clip(duration * rate / 3, 1, most))
        time, least, greatest = np.concatenate(self._extremes, axis=1)
        places, squares = (time / duration * bins).astype(int), np.full((2, bins), np.nan)
        np.fmin.at(squares[0], places, least)
        np.fmax.at(squares[1], places, greatest)
        return np.sqrt(squares.T)
