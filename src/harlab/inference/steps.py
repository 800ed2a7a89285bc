"""Count steps: the cadence of each second, from its rhythm and that of its neighbours."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from harlab.inference.activities import Activities
from harlab.inference.rhythm import FRAME, RATE, rhythms_of
from harlab.inference.timeline import Columns, Timeline
from harlab.runtime import ModelInfo
from harlab.signals import gapless_runs

NEIGHBOURS = 3
_CONTEXT_SECONDS = NEIGHBOURS + 3
# A second's cadence is known this long after it begins.
DELAY_SECONDS = _CONTEXT_SECONDS + 1
MAX_GAP_SECONDS = 1.0
_CHUNK_SAMPLES = 2**16
# The least repetition and bounce in cm of a second that is surely gait, and of one next to it.
SURE = {"repetition": 0.45, "bounce": 0.45}
LIKELY = {"repetition": 0.15, "bounce": 0.2}
LEAST_SURE_SECONDS = 3
# Where the model sees gait, any second counts if one near it repeats this well.
LEAST_REPETITION = 0.25
STEADY_WITHIN, HARMONIC_BEYOND = 0.08, 0.25


@dataclass(frozen=True, eq=False)
class Cadence(Columns):
    """Steps a minute in the second that begins at each `start`; other seconds have no steps.

    A second `is_clear` if the signal alone shows gait, without a model's class.
    """

    start: np.ndarray
    per_minute: np.ndarray
    is_clear: np.ndarray

    def of_windows(self, timeline: Timeline, info: ModelInfo) -> np.ndarray:
        """The cadence at the middle of each window, or 0 if its class or activity has no steps."""
        counted = np.where(timeline.intensities == 0, "none", "clear")
        if fine := Activities(info).fine.values():
            counted = np.array([each["steps"] for each in fine])[timeline.fine_activities]
        clear = self[self.is_clear].at(timeline.middle) * (counted == "clear")
        return np.where(counted == "all", self.at(timeline.middle), clear)

    def at(self, moments: np.ndarray) -> np.ndarray:
        latest = np.searchsorted(self.start, moments, side="right")
        ends = np.r_[-np.inf, self.start][latest] + 1
        return np.r_[0, self.per_minute][latest] * (moments <= ends + 1e-6)


_NO_STEPS = Cadence(np.empty(0), np.empty(0), np.empty(0, bool))


class StepCounter:
    """Counts steps up to seven seconds late, in constant memory, whatever the size of the chunks.

    With `unclear`, it also returns the seconds that are steps only if a model sees gait in them.
    """

    def __init__(self, unclear: bool = False) -> None:
        self._unclear = unclear
        self._restart()

    def _restart(self) -> None:
        self._time, self._axes = np.empty(0), np.empty((3, 0), np.float32)
        self._origin, self._settled = 0.0, 0

    def push(self, time: np.ndarray, values: np.ndarray) -> Cadence:
        """Take rising times and rows of acceleration in g; return the seconds that are settled."""
        parts = [_NO_STEPS]
        for first in range(0, len(time), _CHUNK_SAMPLES):
            times, rows = (each[first : first + _CHUNK_SAMPLES] for each in (time, values))
            for run in gapless_runs(times, MAX_GAP_SECONDS):
                if len(self._time) and times[run.start] - self._time[-1] > MAX_GAP_SECONDS:
                    parts.append(self.flush())
                if not len(self._time):
                    self._origin = times[run.start]
                self._time = np.concatenate([self._time, times[run]])
                self._axes = np.concatenate([self._axes, rows[run, :3].T], axis=1)
            parts.append(self._settle(math.floor(self._elapsed) - _CONTEXT_SECONDS))
        return Cadence.join(parts)

    def flush(self) -> Cadence:
        """End the recording, and return the seconds that were held back."""
        rest = self._settle(math.ceil(self._elapsed))
        self._restart()
        return rest

    @property
    def _elapsed(self) -> float:
        return self._time[-1] - self._origin if len(self._time) else 0.0

    def _settle(self, stop: int) -> Cadence:
        if stop <= self._settled or self._elapsed < LEAST_SURE_SECONDS - 1:
            return _NO_STEPS
        first = max(self._settled - _CONTEXT_SECONDS, 0)
        elapsed = self._time - self._origin
        edges = np.arange(first * RATE, math.floor(self._elapsed * RATE) + 1) / RATE
        signal = _means_between(edges, elapsed, self._axes)
        per_minute, is_clear = _cadence(signal, math.ceil(self._elapsed) - first)
        wanted = per_minute if self._unclear else is_clear
        stepping = np.flatnonzero(wanted[self._settled - first : stop - first]) + self._settled
        self._settled = stop
        kept = max(int(np.searchsorted(elapsed, stop - _CONTEXT_SECONDS)) - 1, 0)
        self._time, self._axes = self._time[kept:], self._axes[:, kept:]
        return Cadence(
            self._origin + stepping, per_minute[stepping - first], is_clear[stepping - first]
        )


def find_cadence(time: np.ndarray, values: np.ndarray, unclear: bool = False) -> Cadence:
    """The cadence of a whole recording."""
    counter = StepCounter(unclear)
    return Cadence.join([counter.push(time, values), counter.flush()])


def _means_between(edges: np.ndarray, time: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """The mean between successive edges. It interpolates a slow source and filters a fast one."""
    half_steps, area = np.diff(time) / 2, np.zeros(len(time))
    means = np.empty((3, len(edges) - 1), np.float32)
    for mean, axis in zip(means, axes, strict=True):
        np.cumsum((axis[1:] + axis[:-1]) * half_steps, out=area[1:])
        mean[:] = np.diff(np.interp(edges, time, area)) * RATE
    return means


def _cadence(signal: np.ndarray, seconds: int) -> tuple[np.ndarray, np.ndarray]:
    """Steps a minute, or 0, in each second of `[axis, sample]`, and whether they are clear."""
    margin = (FRAME - RATE) // 2
    padded = np.pad(signal, ((0, 0), (margin, margin + seconds * RATE - signal.shape[1])), "edge")
    own, repetition, bounce = rhythms_of(sliding_window_view(padded, FRAME, axis=1)[:, ::RATE])
    nearby = np.sort(_around(own, repetition > LEAST_REPETITION))
    median = nearby[np.arange(seconds), np.isfinite(nearby).sum(axis=1) // 2]
    # A second that is far from its neighbours has locked onto a harmonic.
    cadence = np.where(abs(own / median - 1) < HARMONIC_BEYOND, own, median)
    cadence = np.where(np.isfinite(median) & (own > 0), cadence, 0)

    sure = _around(own, (repetition > SURE["repetition"]) & (bounce > SURE["bounce"]))
    steady = (abs(sure / median[:, None] - 1) < STEADY_WITHIN).sum(axis=1)
    is_likely = (repetition > LIKELY["repetition"]) & (bounce > LIKELY["bounce"])
    return cadence, is_likely & (steady >= LEAST_SURE_SECONDS)


def _around(cadence: np.ndarray, is_wanted: np.ndarray) -> np.ndarray:
    """A row for each second, with its cadence and its neighbours'; NaN where not wanted."""
    padded = np.pad(np.where(is_wanted, cadence, np.nan), NEIGHBOURS, constant_values=np.nan)
    return sliding_window_view(padded, 2 * NEIGHBOURS + 1)
