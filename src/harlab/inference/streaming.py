"""Classify samples as they arrive. A whole recording takes the same path, in large chunks."""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from harlab.conventions import CHANNELS
from harlab.errors import HarlabError
from harlab.inference.activities import Activities
from harlab.inference.energy import INTENSITIES, MetEstimator, sizes_of
from harlab.inference.model import Model
from harlab.inference.segment import Segment
from harlab.inference.smoothing import DEFAULT_SMOOTHING, SMOOTHERS, Smoothing, exponential_average
from harlab.inference.steps import DELAY_SECONDS, Cadence, StepCounter
from harlab.inference.timeline import Timeline
from harlab.inference.totals import Totals
from harlab.recordings.series import blank_values
from harlab.signals import gapless_runs

_CHUNK_SAMPLES = 2**18
# A segment with no more samples than this is taken for wrong timestamps, and spans no time.
_STRAY_SAMPLES = 4
_KEPT_SECONDS = 60


class WindowClassifier:
    """Classifies windows by the model's finest output. `at_pace` gives their METs and classes."""

    def __init__(self, model: Model, smoothing: str, as_trained: bool = False) -> None:
        if smoothing not in SMOOTHERS:
            raise HarlabError(f"smoothing is {smoothing!r}, not one of {', '.join(SMOOTHERS)}")
        self.model, self._smoothing = model, smoothing
        self._activities = Activities(model.info)
        self._estimator = MetEstimator(model.info, as_trained)
        # The held windows are those whose class a later one may still change.
        finest = len(self._estimator.constants)
        self._empty = self._latest_window = self._held = Timeline.empty(finest)
        # For each of those, the averages of its finest output and then of its size.
        self._averages = np.empty((0, finest + 1))
        self._segment: Segment | None = None
        self._segment_samples = 0
        self._segment_start = 0.0
        self._covered_until = self._latest_time = -math.inf
        self._spanned_seconds = 0.0
        self._spanned_until = math.inf
        self._start_smoothing()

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

    def at_pace(self, windows: Timeline, cadence: Cadence, until: float = math.inf) -> Timeline:
        """By the cadence at each window's middle, or the last that is known when it is settled."""
        info = self.model.info
        wait = (self._smoother.lag * info.hop_samples - 2) / info.rate_hz
        moments = np.minimum((windows.start + windows.end) / 2, windows.end + wait - DELAY_SECONDS)
        return self._estimator.at_pace(windows, cadence.at(np.minimum(moments, until)))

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
                self._segment_start, self._latest_window = time[run.start], self._held
                self._covered_until = -math.inf
            self._extend(self._segment, time[run], values[run])
        return [*parts, self._classify(is_over=False)]

    def _extend(self, segment: Segment, time: np.ndarray, values: np.ndarray) -> None:
        """Add samples, and count their time once the segment has proved to be more than strays."""
        segment.extend(time, values)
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
        self._average = exponential_average()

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
        odds = self.model.predict_finest(windows).astype(float)
        sizes = sizes_of(windows) if self._estimator.has_curves else np.zeros(len(starts))
        times = np.array([starts, ends, seconds])
        follows_gap = (ends - earlier_ends) * info.rate_hz > info.hop_samples + 0.5
        parts = []
        for first, stop in pairwise(sorted({0, *np.flatnonzero(follows_gap), len(starts)})):
            if follows_gap[first]:
                parts.append(self._settle())
                self._start_smoothing()
            parts.append(self._smooth(times[:, first:stop], odds[first:stop], sizes[first:stop]))
        return Timeline.join(parts)

    def _smooth(self, times: np.ndarray, raw: np.ndarray, sizes: np.ndarray) -> Timeline:
        """Smooth the model's probabilities. `times` has the windows' starts, ends and seconds."""
        averages = self._average(np.column_stack([raw, sizes]))
        self._averages = np.concatenate([self._averages, averages])
        odds, sizes, held = self._averages[:, :-1], self._averages[:, -1], self._held
        start, end, seconds = np.hstack([[held.start, held.end, held.seconds], times])
        posterior, labels, reported = self._smoother(raw)
        fine, activities, finest = self._activities.refined(reported, posterior, odds)
        met, kinds = odds @ self._estimator.constants, (activities, finest, np.full(len(odds), -1))
        self._held = Timeline(start, end, seconds, labels, fine, met, *kinds, sizes)
        self._latest_window = self._held[np.array([-1])]
        return self._settle(keep=self._smoother.lag)

    def _settle(self, keep: int = 0) -> Timeline:
        """Return the held windows, but for the last `keep`."""
        count = max(len(self._held) - keep, 0)
        settled, rest = self._held[:count], np.arange(count, len(self._held))
        self._held, self._averages = self._held[rest], self._averages[rest]
        return settled


class StreamingClassifier(WindowClassifier):
    """Push samples, then read `label`, `activity` and `totals`. Memory stays constant.

    With `as_trained`, classes are those of the model's task, to be scored against its labels.
    """

    def __init__(
        self,
        model: Model | None = None,
        smoothing: str = DEFAULT_SMOOTHING,
        as_trained: bool = False,
    ) -> None:
        super().__init__(model or Model(), smoothing, as_trained)
        self._counter = StepCounter(unclear=True)
        self._cadence, self._known_until = self._counter.flush(), -math.inf
        self._empty = self._finished(self._held)
        self._totals = self._totals_of(self._empty)

    @property
    def label(self) -> str | None:
        """The current class: None until a window is complete, and again after a gap."""
        labels = self._finished(self._latest_window).labels
        return self._estimator.classes[labels[0]] if len(labels) else None

    @property
    def activity(self) -> str | None:
        """The current activity; always None for a model without activities."""
        names, latest = self._activities.names, self._activities.of(self._latest_window)
        return names[latest[0]] if names and len(latest) else None

    @property
    def intensity(self) -> str | None:
        """The current intensity by METs; always None for a model without them."""
        latest = self._finished(self._latest_window).intensities
        return INTENSITIES[latest[0]] if len(latest) and latest[0] >= 0 else None

    @property
    def probabilities(self) -> dict[str, float]:
        """The smoothed probability of each class; empty while `label` is None."""
        latest = self._finished(self._latest_window).probabilities.ravel().tolist()
        return dict(zip(self._estimator.classes, latest, strict=False))

    @property
    def held(self) -> Timeline:
        """The windows that `push` has yet to return, under the classes that they have so far."""
        return self._finished(self._held)

    @property
    def totals(self) -> Totals:
        """The totals so far, which include the `held` windows."""
        totals = self._totals + self._totals_of(self.held)
        last_sample = 1 / self.model.info.rate_hz if self._spanned_seconds else 0
        return totals.spanning(self._spanned_seconds + last_sample)

    def flush(self) -> Timeline:
        self._cadence = Cadence.join([self._cadence, self._counter.flush()])
        self._known_until = math.inf
        return super().flush()

    def _extend(self, segment: Segment, time: np.ndarray, values: np.ndarray) -> None:
        if self._estimator.has_curves:
            # Of the past, only what a held window may yet ask for is kept.
            since = min([time[0], *self._held.start]) - _KEPT_SECONDS
            is_kept = (self._cadence.start > since) & (self._cadence.start < time[0])
            self._cadence = Cadence.join([self._cadence[is_kept], self._counter.push(time, values)])
            self._known_until = time[-1] - DELAY_SECONDS
        super()._extend(segment, time, values)

    def _settle(self, keep: int = 0) -> Timeline:
        settled = self._finished(super()._settle(keep))
        self._totals += self._totals_of(settled)
        return settled

    def _totals_of(self, windows: Timeline) -> Totals:
        return Totals.of(windows, self._estimator.classes, self._activities)

    def _finished(self, windows: Timeline) -> Timeline:
        return self.at_pace(windows, self._cadence, self._known_until)


def classify(
    time: ArrayLike,
    values: ArrayLike,
    model: Model | None = None,
    smoothing: str = DEFAULT_SMOOTHING,
    as_trained: bool = False,
) -> Timeline:
    """Classify every window of a whole recording."""
    classifier = StreamingClassifier(model, smoothing, as_trained)
    return Timeline.join([classifier.push(time, values), classifier.flush()])
