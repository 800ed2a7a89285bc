"""Resample and window one gapless segment as it arrives, keeping only its last seconds."""

import math

import numpy as np

from harlab.conventions import CHANNELS
from harlab.recordings.limits import LEAST_FILLED_HZ, LEAST_STILL_HZ, PLAINLY_STILL_G
from harlab.runtime import ModelInfo
from harlab.signals import FILTER_REACH, cut_windows, grid_length, oversampling, sample_grid

FASTEST_FILTERED_HZ = 5000
LEAST_SAMPLES_PER_SECOND = LEAST_FILLED_HZ


class Segment:
    """A gapless run of samples. Its windows do not depend on the chunks that it came in."""

    def __init__(self, info: ModelInfo, first_time: float) -> None:
        self._info = info
        self._first_time = first_time
        self._window_seconds = info.window_samples / info.rate_hz
        self._elapsed = np.empty(0)
        self._values = np.empty((0, len(CHANNELS)), np.float32)
        self._next_point = 0
        self._factor: int | None = None

    def extend(self, time: np.ndarray, values: np.ndarray) -> None:
        self._elapsed = np.concatenate([self._elapsed, time - self._first_time])
        # Stored channel by channel, which is how the resampler reads them.
        self._values = np.concatenate([self._values.T, values.T], axis=1).T

    def take_windows(self, is_over: bool) -> tuple[np.ndarray, np.ndarray]:
        """The start times and the samples of the windows that are newly complete."""
        rate, length, hop = self._info.rate_hz, self._info.window_samples, self._info.hop_samples
        points = range(self._next_point, self._settled_points(is_over))
        if len(points) < length or self._factor is None:
            return np.empty(0), np.empty((0, length, len(CHANNELS)), np.float32)
        signal = sample_grid(self._elapsed, self._values, rate, points, self._factor)
        windows = cut_windows(signal, length, hop)
        starts = (points.start + hop * np.arange(len(windows))) / rate
        # Half a step early, so that rounding cannot move a sample in or out.
        edges = np.array([starts, starts + self._window_seconds]) - 0.5 / rate
        samples = np.diff(np.searchsorted(self._elapsed, edges), axis=0)[0]
        filled = samples >= math.floor(LEAST_SAMPLES_PER_SECOND * self._window_seconds)
        slow = np.flatnonzero(~filled & (samples >= LEAST_STILL_HZ * self._window_seconds))
        still = slow[(windows[slow, :, :3].std(axis=1) < PLAINLY_STILL_G).all(axis=1)]
        if len(still):
            # Interpolated noise is no movement, so the model is shown the posture alone.
            windows, filled[still] = windows.copy(), True
            windows[still] = windows[still].mean(axis=1, keepdims=True)
        self._next_point += hop * len(windows)
        self._forget_before((self._next_point - FILTER_REACH) / rate)
        return self._first_time + starts[filled], windows if filled.all() else windows[filled]

    def _settled_points(self, is_over: bool) -> int:
        """How many grid points no later sample can change."""
        rate, latest = self._info.rate_hz, self._elapsed[-1]
        if self._factor is None and latest > 0 and (is_over or latest >= self._window_seconds):
            # The rate of the first window decides, as that of the whole is not known yet.
            last = np.searchsorted(self._elapsed[:-1], self._window_seconds)
            self._factor = oversampling(min(last / self._elapsed[last], FASTEST_FILTERED_HZ), rate)
        waiting = 0 if is_over or self._factor == 1 else FILTER_REACH
        return grid_length(latest, rate) - waiting

    def _forget_before(self, elapsed: float) -> None:
        first = max(int(np.searchsorted(self._elapsed, elapsed)) - 1, 0)
        self._elapsed, self._values = self._elapsed[first:].copy(), self._values[first:].copy("F")
