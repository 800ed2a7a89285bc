"""Classes, steps and wear time of samples that are still arriving."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from harlab.inference.model import Model
from harlab.inference.smoothing import DEFAULT_SMOOTHING
from harlab.inference.spans import Spans
from harlab.inference.steps import Cadence, StepCounter
from harlab.inference.streaming import StreamingClassifier
from harlab.inference.timeline import Timeline
from harlab.inference.totals import Totals
from harlab.inference.wear import BRIDGED_SECONDS, NOT_WORN_SECONDS, Wear, clear_of

# Wear is judged in blocks of this length.
_BLOCK_SECONDS = 900
# A window is held back until no later stillness can show that it was not worn.
_HELD_SECONDS = NOT_WORN_SECONDS + BRIDGED_SECONDS + _BLOCK_SECONDS


class Tracker:
    """A `StreamingClassifier` whose `totals` have steps and leave non-wear out."""

    def __init__(
        self,
        model: Model | None = None,
        smoothing: str = DEFAULT_SMOOTHING,
        checks_wear: bool = True,
    ) -> None:
        self.classifier = StreamingClassifier(model, smoothing)
        self._info = self.classifier.model.info
        self._checks_wear = checks_wear
        self._counter = StepCounter(unclear=True)
        self._settled = Totals.zero(self._info.classes, self._info.activities)
        self._restart()

    @property
    def totals(self) -> Totals:
        """So far. Time moves from its class to `not_worn_seconds` once stillness has lasted."""
        totals = self._settled + self._held_totals(self._wear_so_far(), math.inf)
        return totals.spanning(self.classifier.totals.spanned_seconds)

    def push(self, time: ArrayLike, values: ArrayLike) -> Timeline:
        """As `StreamingClassifier.push`."""
        time, values = np.atleast_1d(np.asarray(time, float)), np.atleast_2d(values)
        if not time.size or time.shape != values.shape[:1]:
            return self.classifier.push(time, values)  # It says what is wrong.
        finite = np.isfinite(time) & np.isfinite(values).all(axis=1)
        time, values = time[finite], values[finite]
        steps = np.diff(time, prepend=self._latest)
        jumps = (steps < -self._info.max_gap_seconds) | (steps > BRIDGED_SECONDS)
        parts = [Timeline.empty(len(self._info.classes))]
        for first, stop in pairwise(sorted({0, *np.flatnonzero(jumps), len(time)})):
            if jumps[first]:
                parts.append(self.flush())
            parts.append(self._take(time[first:stop], values[first:stop]))
        return Timeline.join(parts)

    def flush(self) -> Timeline:
        """End the recording, and return the windows that were held back."""
        windows = self.classifier.flush()
        self._windows.append(windows)
        self._cadences.append(self._counter.flush())
        self._settled += self._held_totals(self._wear_so_far(), math.inf)
        self._restart()
        return windows

    def _restart(self) -> None:
        self._windows = [Timeline.empty(len(self._info.classes))]
        self._cadences: list[Cadence] = []
        self._block: list[np.ndarray] = []
        self._wear = Wear()
        self._latest = self._settled_until = -math.inf

    def _take(self, time: np.ndarray, values: np.ndarray) -> Timeline:
        is_new = time > np.maximum.accumulate(np.r_[self._latest, time[:-1]])
        time, values = time[is_new], values[is_new]
        windows = self.classifier.push(time, values)
        if len(time):
            self._latest = time[-1]
            self._block.append(np.column_stack([time, values[:, :3]]))
            if len(windows):
                self._windows.append(windows)
            if len((cadence := self._counter.push(time, values)).start):
                self._cadences.append(cadence)
            if self._latest - self._block[0][0, 0] >= _BLOCK_SECONDS:
                self._settle(self._latest - _HELD_SECONDS)
        return windows

    def _wear_so_far(self) -> Wear:
        if not (self._checks_wear and self._block):
            return self._wear
        rows = np.concatenate(self._block)
        return Wear.join([self._wear, Wear.of(rows[:, 0], rows[:, 1:])])

    def _settle(self, until: float) -> None:
        wear, windows = self._wear_so_far(), Timeline.join(self._windows)
        self._settled += self._held_totals(wear, until)
        self._windows = [windows[windows.end > until]]
        self._cadences = [Cadence.join(self._cadences).since(until - _BLOCK_SECONDS)]
        # What came before still tells how long the stillness of the held windows has lasted.
        self._wear = wear.since(until - _HELD_SECONDS)
        self._block, self._settled_until = [], until

    def _held_totals(self, wear: Wear, until: float) -> Totals:
        not_worn, windows = wear.not_worn, Timeline.join(self._windows)
        windows = windows[(windows.end <= until) & clear_of(not_worn | wear.stuck, windows)]
        cadence = Cadence.join(self._cadences).of_windows(windows, self._info)
        held = Spans([self._settled_until], [until])
        return replace(
            Totals.of(windows, self._info.classes, cadence, self._info.activities),
            not_worn_seconds=(not_worn & held).seconds,
            idle_seconds=(wear.idle & not_worn & held).seconds,
            all_idle_seconds=(wear.idle & held).seconds,
        )
