"""Small traces of a recording's samples, which are taken a piece at a time."""

import hashlib

import numpy as np

from harlab.recordings.series import Series

_ENVELOPE_BINS = 600
_FIRST_SAMPLES, _THEN_EVERY = 20_000, 101


class Envelope:
    """The least and the greatest acceleration over time, for a picture."""

    def __init__(self) -> None:
        self._parts: list[np.ndarray] = []

    def add(self, series: Series) -> None:
        firsts = np.arange(0, len(series), len(series) // (4 * _ENVELOPE_BINS) + 1)
        x, y, z = series.values[:, :3].T
        squares = x * x + y * y + z * z
        extremes = (each.reduceat(squares, firsts) for each in (np.minimum, np.maximum))
        self._parts.append(np.array([series.time[firsts], *extremes]))

    def in_bins(self, duration: float, rate: float) -> np.ndarray:
        """`[bin, least or greatest]` in g, and NaN where there are no samples."""
        bins = int(np.clip(duration * rate / 3, 1, _ENVELOPE_BINS))
        time, least, greatest = np.concatenate(self._parts, axis=1)
        places, squares = (time / duration * bins).astype(int), np.full((2, bins), np.nan)
        np.fmin.at(squares[0], places, least)
        np.fmax.at(squares[1], places, greatest)
        return np.sqrt(squares.T)


class Fingerprint:
    """Of the samples, so that a renamed, repacked or re-encoded copy is known."""

    def __init__(self) -> None:
        self._hash, self._count, self._last = hashlib.sha256(), 0, 0.0

    def add(self, series: Series) -> None:
        early = min(max(_FIRST_SAMPLES - self._count, 0), len(series))
        later = early + -(self._count + early) % _THEN_EVERY
        for rows in (series.values[:early, :3], series.values[later::_THEN_EVERY, :3]):
            self._hash.update((rows.round(4) + 0.0).tobytes())
        self._count, self._last = self._count + len(series), series.time[-1]

    def __str__(self) -> str:
        return f"{self._count} {self._last:.1f} {self._hash.hexdigest()}"
