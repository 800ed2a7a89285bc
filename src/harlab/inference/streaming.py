"""Classify samples as they arrive. A whole recording takes the same path, in large chunks."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from harlab.conventions import CHANNELS
from harlab.errors import HarlabError
from harlab.inference.energy import met_values
from harlab.inference.model import Model
from harlab.inference.segment import Segment
from harlab.inference.smoothing import DEFAULT_SMOOTHING, SMOOTHERS, Smoothing, exponential_average
from harlab.inference.timeline import Timeline
from harlab.inference.totals import Totals
from harlab.recordings.series import blank_values
from harlab.signals import gapless_runs

_CHUNK_SAMPLES = 2**18
# A segment with no more samples than this is taken for wrong timestamps, and spans no time.
_STRAY_SAMPLES = 4


class StreamingClassifier:
    """Push samples, then read `label`, `probabilities` and `totals`. Memory stays constant."""

    def __init__(self, model: Model | None = None, smoothing: str = DEFAULT_SMOOTHING) -> None:
        if smoothing not in SMOOTHERS:
            raise HarlabError(f"smoothing is {smoothing!r}, not one of {', '.join(SMOOTHERS)}")
        self.model = model or Model()
        info = self.model.info
        self._smoothing = smoothing
        self._met_values = np.array(met_values(info), float)
        self._empty = Timeline.empty(len(info.classes))
        self._totals = Totals.zero(info.classes, info.activities)
        self._latest_window = self._empty
        self._held = self._empty  # Windows whose class a later one may still change.
        self._segment: Segment | None = None
        self._segment_samples = 0
        self._segment_start = 0.0
        self._covered_until = -math.inf
        self._latest_time = -math.inf
        self._spanned_seconds = 0.0
        self._spanned_until = math.inf
        self._start_smoothing()

    @property
    def label(self) -> str | None:
        """The current class: None until a window is complete, and again after a gap."""
        labels = self._latest_window.labels
        return self.model.info.classes[labels[0]] if len(labels) else None

    @property
    def activity(self) -> str | None:
        """The current activity within `label`; always None for a model without activities."""
        names, latest = list(self.model.info.activities), self._latest_window.activities
        return names[latest[0]] if names and len(latest) else None

    @property
    def probabilities(self) -> dict[str, float]:
        """The smoothed probability of each class; empty while `label` is None."""
        latest = self._latest_window.probabilities.ravel().tolist()
        return dict(zip(self.model.info.classes, latest, strict=False))

    @property
    def held(self) -> Timeline:
        """The windows that `push` has yet to return, under the classes that they have so far."""
        return self._held

    @property
    def totals(self) -> Totals:
        """The totals so far, which include the `held` windows."""
        totals = self._totals + self._totals_of(self._held)
        last_sample = 1 / self.model.info.rate_hz if self._spanned_seconds else 0
        return totals.spanning(self._spanned_seconds + last_sample)

    def push(self, time: ArrayLike, values: ArrayLike) -> Timeline:
        """Take samples and return the windows whose class they settle.

        `time` is in seconds. `values` is `[sample, 3 or 6]` in g and rad/s, with Android's sign.
        A sample that is not finite, or late by up to the model's `max_gap_seconds`, is dropped; a
        longer jump either way starts afresh.
        """
        time, values = np.atleast_1d(np.asarray(time, float)), np.atleast_2d(values)
        if time.size and (time.ndim != 1 or values.shape not in ((len(time), 3), (len(time), 6))):
            raise HarlabError(f"{time.size} times need as many rows of 3 or 6, not {values.shape}")
        parts = [self._empty]
        for first in range(0, time.size, _CHUNK_SAMPLES):
            rows = slice(first, first + _CHUNK_SAMPLES)
            parts += self._push_chunk(time[rows], values[rows])
        return Timeline.join(parts)

    def flush(self) -> Timeline:
        """End the recording, and return the windows that the resampler and the smoother held."""
        timeline = Timeline.join([self._classify(is_over=True), self._settle()])
        self._segment = None
        return timeline

    def _push_chunk(self, time: np.ndarray, given: np.ndarray) -> list[Timeline]:
        values = blank_values(len(time), len(CHANNELS))
        values[:, : given.shape[1]] = given
        if not (np.isfinite(time).all() and np.isfinite(values).all()):
            finite = np.isfinite(time) & np.isfinite(values).all(axis=1)
            time, values = time[finite], values[finite]
        parts, max_gap = [], self.model.info.max_gap_seconds
        for run in gapless_runs(time, max_gap):
            if time[run.start] <= self._latest_time <= time[run.start] + max_gap:
                late = np.searchsorted(time[run], self._latest_time, side="right")
                run = slice(run.start + late, run.stop)
            if run.start == run.stop:
                continue
            if self._segment is None or abs(time[run.start] - self._latest_time) > max_gap:
                parts.append(self.flush())
                self._segment, self._segment_samples = Segment(self.model.info, time[run.start]), 0
                self._segment_start, self._latest_window = time[run.start], self._empty
                self._covered_until = -math.inf
            self._segment.extend(time[run], values[run])
            self._advance(time[run])
        return [*parts, self._classify(is_over=False)]

    def _advance(self, time: np.ndarray) -> None:
        """Count the time that has passed, once the segment has proved to be more than strays."""
        was_stray = self._segment_samples <= _STRAY_SAMPLES
        self._segment_samples += len(time)
        self._latest_time = float(time[-1])
        if self._segment_samples > _STRAY_SAMPLES:
            if was_stray:
                self._spanned_until = min(self._spanned_until, self._segment_start)
            self._spanned_seconds += self._latest_time - self._spanned_until
            self._spanned_until = self._latest_time

    def _start_smoothing(self) -> None:
        self._smoother = Smoothing(self._smoothing, self.model.info)
        self._average_met = exponential_average()

    def _classify(self, is_over: bool) -> Timeline:
        if self._segment is None:
            return self._empty
        starts, windows = self._segment.take_windows(is_over)
        if not len(starts):
            return self._empty
        info = self.model.info
        ends = starts + info.window_samples / info.rate_hz
        earlier_ends = np.r_[self._covered_until, ends[:-1]]
        self._covered_until = ends[-1]
        seconds = ends - np.maximum(starts, earlier_ends)
        predict = self.model.predict_activities if info.activities else self.model.predict
        probabilities = predict(windows).astype(float)
        met = probabilities @ self._met_values
        raw = Timeline(starts, ends, seconds, probabilities.argmax(axis=1), probabilities, met)
        follows_gap = (ends - earlier_ends) * info.rate_hz > info.hop_samples + 0.5
        parts = []
        for first, stop in pairwise(sorted({0, *np.flatnonzero(follows_gap), len(starts)})):
            if follows_gap[first]:
                parts.append(self._settle())
                self._start_smoothing()
            parts.append(self._smooth(raw[first:stop]))
        return Timeline.join(parts)

    def _smooth(self, raw: Timeline) -> Timeline:
        """Smooth windows whose probabilities are still the model's, by activity if it has any."""
        met, count = self._average_met(raw.met[:, None])[:, 0], len(raw)
        probabilities, labels, activities = self._smoother(raw.probabilities)
        fresh = replace(raw, met=met, probabilities=probabilities[-count:])
        windows = Timeline.join([self._held, fresh])
        self._held = replace(
            windows, probabilities=probabilities, labels=labels, activities=activities
        )
        self._latest_window = self._held[np.array([-1])]
        return self._settle(keep=self._smoother.lag)

    def _settle(self, keep: int = 0) -> Timeline:
        """Count and return the held windows, but for the last `keep`."""
        count = max(len(self._held) - keep, 0)
        settled, self._held = self._held[:count], self._held[np.arange(count, len(self._held))]
        self._totals += self._totals_of(settled)
        return settled

    def _totals_of(self, windows: Timeline) -> Totals:
        info = self.model.info
        return Totals.of(windows, info.classes, activities=info.activities)


def classify(
    time: ArrayLike,
    values: ArrayLike,
    model: Model | None = None,
    smoothing: str = DEFAULT_SMOOTHING,
) -> Timeline:
    """Classify every window of a whole recording."""
    classifier = StreamingClassifier(model, smoothing)
    return Timeline.join([classifier.push(time, values), classifier.flush()])
