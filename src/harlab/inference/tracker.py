"""The totals of `harlab predict`, for samples that are still arriving."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from harlab.inference.epochs import SHORT_EPOCH_SECONDS
from harlab.inference.measurement import BlockProcessor
from harlab.inference.model import Model
from harlab.inference.prediction import combine
from harlab.inference.rest import UNRELATED_SECONDS
from harlab.inference.sleep_periods import HOUR
from harlab.inference.smoothing import DEFAULT_SMOOTHING
from harlab.inference.streaming import StreamingClassifier
from harlab.inference.timeline import Timeline
from harlab.inference.totals import Totals
from harlab.recordings.series import Series

_BLOCK_SECONDS = 900
# Whether stillness is sleep or non-wear depends on the nights before and after it. So time is
# settled this long after it passes, and with as much of the time before it in view.
_OPEN_SECONDS = 36 * HOUR


class Tracker:
    """A `StreamingClassifier` whose `totals` have steps, non-wear and sleep, in bounded memory.

    With `is_phone`, it looks for no sleep.
    """

    def __init__(
        self,
        model: Model | None = None,
        smoothing: str = DEFAULT_SMOOTHING,
        checks_wear: bool = True,
        is_phone: bool = False,
    ) -> None:
        self.is_phone = is_phone
        self.classifier = StreamingClassifier(model, smoothing)
        self._info = self.classifier.model.info
        self._checks_wear, self._empty = checks_wear, self.classifier.held
        self._settled = Totals.zero(self._info)
        self._restart()

    @property
    def totals(self) -> Totals:
        """The totals so far. Later samples can still change recent non-wear and sleep."""
        totals = self._settled + self._open_totals(math.inf)
        return totals.spanning(self.classifier.totals.spanned_seconds)

    def push(self, time: ArrayLike, values: ArrayLike) -> Timeline:
        """Take samples and return the windows that they settle, as `StreamingClassifier.push`."""
        time, values = np.atleast_1d(np.asarray(time, float)), np.atleast_2d(values)
        if not time.size or time.shape != values.shape[:1]:
            return self.classifier.push(time, values)  # It raises the error.
        finite = np.isfinite(time) & np.isfinite(values).all(axis=1)
        time, values = time[finite], values[finite]
        steps = np.diff(time, prepend=self._latest)
        jumps = (steps < -self._info.max_gap_seconds) | (steps > UNRELATED_SECONDS)
        parts = [self._empty]
        for first, stop in pairwise(sorted({0, *np.flatnonzero(jumps), len(time)})):
            if jumps[first]:
                parts.append(self.flush())
                self._origin = time[first]
            parts.append(self._extend(time[first:stop], values[first:stop]))
        return Timeline.join(parts)

    def flush(self) -> Timeline:
        """End the recording, and return the windows that were held back."""
        self._windows.append(windows := self.classifier.flush())
        self._settled += self._open_totals(math.inf)
        self._restart()
        return windows

    def _restart(self) -> None:
        self._processor = BlockProcessor(self._info, self._checks_wear)
        self._windows = [self._empty]
        self._origin = self._latest = -math.inf
        self._settled_until = 0.0  # In seconds from `_origin`, as are the processor's times.

    def _extend(self, time: np.ndarray, values: np.ndarray) -> Timeline:
        is_new = time > np.maximum.accumulate(np.r_[self._latest, time[:-1]])
        time, values = time[is_new], values[is_new]
        windows = self.classifier.push(time, values)
        if len(time):
            # Before the new samples, so that one push of a whole recording is judged as a whole.
            if self._latest > self._origin:
                self._release_memory()
            self._processor.push(Series(time - self._origin, values[:, :3].astype(np.float32)))
            self._latest = time[-1]
        if len(windows):
            self._windows.append(windows)
        if len(self._windows) > 100:
            self._windows = [Timeline.join(self._windows)]
        return windows

    def _release_memory(self) -> None:
        """Measure the buffered samples, and settle the hours that are no longer open."""
        self._processor.process(_BLOCK_SECONDS)
        until = (self._latest - self._origin - _OPEN_SECONDS) // HOUR * HOUR
        if until > self._settled_until:
            self._settled += self._open_totals(until)
            windows = Timeline.join(self._windows)
            self._windows, self._settled_until = (
                [windows[windows.end > self._origin + until]],
                until,
            )
            self._processor.forget_before(until - _OPEN_SECONDS)

    def _open_totals(self, until: float) -> Totals:
        if self._latest == -math.inf:
            return Totals({})
        measured, windows = self._processor.measurement(), Timeline.join(self._windows)
        windows = replace(
            windows, start=windows.start - self._origin, end=windows.end - self._origin
        )
        # Starting on a whole hour keeps the 30 s epochs of sleep where they were.
        first = (self._settled_until - _OPEN_SECONDS) / SHORT_EPOCH_SECONDS
        epochs = measured.epochs[measured.epochs["number"] >= first]
        windows = windows.outside(measured.wear.stuck)
        measured = replace(measured, timeline=windows, epochs=epochs, is_phone=self.is_phone)
        return combine([measured], [0])[0].totals_between(self._settled_until, until)
