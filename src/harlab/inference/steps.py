"""Find the cadence of each second from the rhythm of the body's bounce.

A step lifts the body once, and the whole motion repeats after a stride of two steps. So the
cadence is the frequency with the most vertical motion whose stride also repeats.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from harlab.inference.energy import MOST_SEDENTARY_MET
from harlab.inference.timeline import Timeline
from harlab.runtime import ModelInfo
from harlab.signals import STANDARD_GRAVITY, stretches

_RATE = 16
# Each second is judged from the four around its middle, and then by its neighbours.
_FRAME = 4 * _RATE
_NEIGHBOURS = 4
_CONTEXT_SECONDS = _NEIGHBOURS + 2
_MAX_GAP_SECONDS = 1.0
_CHUNK_SAMPLES = 2**16
_LEAST_GRAVITY = 0.5
# The least repetition and bounce in cm: of a second that is surely gait, and of one beside such.
_SURE, _LIKELY = (0.5, 0.45), (0.15, 0.2)
_LEAST_SURE_SECONDS = 3

_CADENCES = np.arange(60, 221)
# A swinging arm is loudest at half the cadence, so a slow rhythm has to be much the stronger.
_PRIOR = (np.minimum(_CADENCES / 90, 1) ** 3).astype(np.float32)
# Legs that go faster bounce harder, and a hand that brushes or claps does not.
_CM_PER_G = 100 * STANDARD_GRAVITY / (2 * np.pi * _CADENCES / 60) ** 2
_CM_PER_G /= np.maximum(_CADENCES / 110, 1) ** 2
_FROM_EDGE = np.minimum(np.arange(1, _FRAME + 1), np.arange(_FRAME, 0, -1))
_TAPER = (np.sin(np.pi / 2 * np.minimum(_FROM_EDGE / _RATE, 1)) ** 2).astype(np.float32)
_HZ = np.fft.rfftfreq(2 * _FRAME, 1 / _RATE)
# Below this band lie changes of posture, and above it impacts.
_BAND = np.interp(_HZ, [0.4, 0.7, 2, 4.5], [0, 1, 1, 0]).astype(np.float32)


def _spectrum_weights() -> tuple[np.ndarray, np.ndarray]:
    """From a power spectrum to each cadence's power, and to the covariance a stride apart."""
    lags = np.arange(_FRAME)
    cosines = np.cos(2 * np.pi * np.outer(lags / _RATE, _CADENCES / 60))
    cosines[1:] *= 2
    power = np.fft.irfft(np.eye(len(_HZ)))[:, :_FRAME] @ cosines
    strides = 120 / _CADENCES
    overlaps = np.correlate(_TAPER, _TAPER, "full")[_FRAME - 1 :]
    overlap = np.interp(strides * _RATE, lags, overlaps / overlaps[0])
    covariance = _BAND[:, None] * np.cos(2 * np.pi * np.outer(_HZ, strides)) / overlap
    return power.astype(np.float32), covariance.astype(np.float32)


_TO_POWER, _TO_COVARIANCE = _spectrum_weights()
# From a frame to the real and imaginary parts of its tapered spectrum.
_FOURIER = np.fft.rfft(np.diag(_TAPER * 2 / _TAPER.sum()), 2 * _FRAME)
_TO_SPECTRUM = np.array([_FOURIER.real, _FOURIER.imag], np.float32)[:, None]


@dataclass(frozen=True, eq=False)
class Cadence:
    """Steps a minute in the second that begins at each `start`; other seconds have no steps."""

    start: np.ndarray
    per_minute: np.ndarray

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        starts, rates = [each.start for each in parts], [each.per_minute for each in parts]
        return cls(np.concatenate([[], *starts]), np.concatenate([[], *rates]))

    def since(self, moment: float) -> Self:
        kept = self.start >= moment
        return type(self)(self.start[kept], self.per_minute[kept])

    def of_windows(self, timeline: Timeline, info: ModelInfo) -> np.ndarray:
        """In the middle of each window's counted time; 0 where its class is a sedentary one."""
        middles = timeline.end - timeline.seconds / 2
        latest = np.searchsorted(self.start, middles, side="right")
        is_stepping = middles <= np.r_[-np.inf, self.start][latest] + 1 + 1e-6
        met = np.array([info.met_values.get(name, np.inf) for name in info.classes])
        is_active = met[timeline.labels] > MOST_SEDENTARY_MET
        return np.r_[0, self.per_minute][latest] * (is_stepping & is_active)


class StepCounter:
    """Answers up to seven seconds late, in constant memory, whatever the size of the chunks."""

    _time: np.ndarray
    _axes: np.ndarray

    def __init__(self) -> None:
        self._restart()

    def push(self, time: np.ndarray, values: np.ndarray) -> Cadence:
        """Take rising times and rows of acceleration in g; return the seconds that are settled."""
        parts = []
        for first in range(0, len(time), _CHUNK_SAMPLES):
            times, rows = (each[first : first + _CHUNK_SAMPLES] for each in (time, values))
            for run in stretches(times, _MAX_GAP_SECONDS):
                if len(self._time) and times[run.start] - self._time[-1] > _MAX_GAP_SECONDS:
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

    def _restart(self) -> None:
        self._time, self._axes = np.empty(0), np.empty((3, 0), np.float32)
        self._origin, self._settled = 0.0, 0

    def _settle(self, stop: int) -> Cadence:
        if stop <= self._settled or self._elapsed < _LEAST_SURE_SECONDS - 1:
            return Cadence.join([])
        first = max(self._settled - _CONTEXT_SECONDS, 0)
        elapsed = self._time - self._origin
        edges = np.arange(first * _RATE, math.floor(self._elapsed * _RATE) + 1) / _RATE
        signal = _means_between(edges, elapsed, self._axes)
        per_minute = _cadence(signal, math.ceil(self._elapsed) - first)
        stepping = np.flatnonzero(per_minute[self._settled - first : stop - first]) + self._settled
        self._settled = stop
        kept = max(int(np.searchsorted(elapsed, stop - _CONTEXT_SECONDS)) - 1, 0)
        self._time, self._axes = self._time[kept:], self._axes[:, kept:]
        return Cadence(self._origin + stepping, per_minute[stepping - first])


def find_cadence(time: np.ndarray, values: np.ndarray) -> Cadence:
    """Of a whole recording."""
    counter = StepCounter()
    return Cadence.join([counter.push(time, values), counter.flush()])


def _means_between(edges: np.ndarray, time: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """Averaging serves every source rate: it interpolates a slow one and filters a fast one."""
    half_steps, area = np.diff(time) / 2, np.zeros(len(time))
    means = np.empty((3, len(edges) - 1), np.float32)
    for mean, axis in zip(means, axes, strict=True):
        np.cumsum((axis[1:] + axis[:-1]) * half_steps, out=area[1:])
        mean[:] = np.diff(np.interp(edges, time, area)) * _RATE
    return means


def _cadence(signal: np.ndarray, seconds: int) -> np.ndarray:
    """Steps a minute, or 0, in each second of `[axis, sample]`."""
    margin = (_FRAME - _RATE) // 2
    padding = margin, margin + seconds * _RATE - signal.shape[1]
    padded = np.pad(signal, ((0, 0), padding), "edge")
    own, repetition, bounce = _rhythms(sliding_window_view(padded, _FRAME, axis=1)[:, ::_RATE])
    is_sure = (repetition > _SURE[0]) & (bounce > _SURE[1])
    is_likely = (repetition > _LIKELY[0]) & (bounce > _LIKELY[1])

    sure = np.pad(np.where(is_sure, own, np.nan), _NEIGHBOURS, constant_values=np.nan)
    nearby = np.sort(sliding_window_view(sure, 2 * _NEIGHBOURS + 1))
    median = nearby[np.arange(seconds), np.isfinite(nearby).sum(axis=1) // 2]
    is_steady = (abs(nearby / median[:, None] - 1) < 0.08).sum(axis=1) >= _LEAST_SURE_SECONDS
    # A second that is far from its neighbours has caught a harmonic.
    cadence = np.where(abs(own / median - 1) < 0.25, own, median)
    return np.where(is_likely & is_steady, cadence, 0)


def _rhythms(frames: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For `[axis, frame, sample]`: the likeliest cadence, how its stride repeats, its bounce."""
    gravity = np.einsum("afs->af", frames) / _FRAME
    spectra = (frames - gravity[..., None]) @ _TO_SPECTRUM
    power = np.einsum("pafh,pafh->fh", spectra, spectra) + 1e-12
    size = np.linalg.norm(gravity, axis=0)
    upward = np.einsum("pafh,af->pfh", spectra, gravity / np.maximum(size, _LEAST_GRAVITY))
    # Without gravity there is no telling which way is up.
    vertical = np.where(size[:, None] > _LEAST_GRAVITY, (upward**2).sum(axis=0) + 1e-12, power)

    shares = power / (power @ _BAND)[:, None] + vertical / (vertical @ _BAND)[:, None]
    repetitions = shares / 2 @ _TO_COVARIANCE
    amplitudes = np.sqrt(abs(vertical @ _TO_POWER))
    best = (amplitudes * repetitions * _PRIOR).argmax(axis=1)
    rows = np.arange(len(best))
    amplitude = amplitudes[rows, best]
    vertical_share = amplitude**2 / np.einsum("ij,ij->i", power, _TO_POWER.T[best]).clip(1e-12)
    # The frame also sees steps that ended before its own second, or begin after it.
    own_second = frames[:, :, (_FRAME - _RATE) // 2 : (_FRAME + _RATE) // 2]
    is_moving = own_second.var(axis=2).sum(axis=0) > amplitude**2 / 3
    bounce = amplitude * _CM_PER_G[best] * vertical_share * is_moving
    return _CADENCES[best], repetitions[rows, best], bounce


def constants() -> dict[str, Any]:
    """For the app, which does the same arithmetic."""
    by_cadence = {
        "per_minute": _CADENCES,
        "prior": _PRIOR,
        "cm_per_g": _CM_PER_G,
        "to_power": _TO_POWER.T,
        "to_covariance": _TO_COVARIANCE.T,
    }
    return {
        "rate": _RATE,
        "neighbours": _NEIGHBOURS,
        "max_gap_seconds": _MAX_GAP_SECONDS,
        "least_gravity": _LEAST_GRAVITY,
        "least_sure_seconds": _LEAST_SURE_SECONDS,
        "sure": dict(zip(("repetition", "bounce"), _SURE, strict=True)),
        "likely": dict(zip(("repetition", "bounce"), _LIKELY, strict=True)),
        "to_spectrum": _short(_TO_SPECTRUM[:, 0].transpose(0, 2, 1)),
        "band": _short(_BAND),
        "cadences": [
            {name: _short(column[row]) for name, column in by_cadence.items()}
            for row in range(len(_CADENCES))
        ],
    }


def _short(values: np.ndarray) -> Any:
    """With the fewest digits that give the same numbers back, which halves the download."""
    return values.astype(str).astype(float).tolist()
