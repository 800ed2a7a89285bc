"""Steady the class from window to window, looking only at the past."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

_NEW_VALUE_WEIGHT = 0.7
# Older values weigh less than a float's rounding.
_EXPONENTIAL_MEMORY = 32
_ROLLING_WEIGHTS = np.array([1.0, 2.0, 3.0])


class WeightedSum:
    """Of each row and those before it. `weights` run from the oldest to the newest."""

    def __init__(self, weights: np.ndarray, before: np.ndarray) -> None:
        self._weights = weights
        self._recent = np.tile(before, (len(weights) - 1, 1))

    def __call__(self, rows: np.ndarray) -> np.ndarray:
        known = np.concatenate([self._recent, rows])
        self._recent = known[len(rows) :].copy()
        return sliding_window_view(known, len(self._weights), axis=0) @ self._weights


class ExponentialAverage:
    """Starts at the first row."""

    def __init__(self) -> None:
        self._sum: WeightedSum | None = None

    def __call__(self, rows: np.ndarray) -> np.ndarray:
        if self._sum is None:
            ages = np.arange(_EXPONENTIAL_MEMORY)[::-1]
            self._sum = WeightedSum(_NEW_VALUE_WEIGHT * (1 - _NEW_VALUE_WEIGHT) ** ages, rows[0])
        return self._sum(rows)


class Smoother(Protocol):
    def __call__(self, probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The smoothed probabilities and the classes of the next windows."""


class Unsmoothed:
    def __call__(self, probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return probabilities, probabilities.argmax(axis=1)


class RollingMean:
    """Of the last three windows, or of as many as there are."""

    def __init__(self) -> None:
        self._sum: WeightedSum | None = None

    def __call__(self, probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        self._sum = self._sum or WeightedSum(_ROLLING_WEIGHTS, np.zeros(probabilities.shape[1]))
        sums = self._sum(probabilities)
        return sums / sums.sum(axis=1, keepdims=True), sums.argmax(axis=1)


class ExponentialWithHysteresis:
    """The average's leader becomes the class once it has led for two windows running."""

    def __init__(self) -> None:
        self._average = ExponentialAverage()
        self._last: tuple[int, int] | None = None

    def __call__(self, probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        average = self._average(probabilities)
        leaders = average.argmax(axis=1)
        last_leader, last_label = self._last or (leaders[0], leaders[0])
        confirmed = leaders == np.r_[last_leader, leaders[:-1]]
        latest_confirmed = np.maximum.accumulate(confirmed * np.arange(1, len(leaders) + 1))
        labels = np.r_[last_label, leaders][latest_confirmed]
        self._last = leaders[-1], labels[-1]
        return average, labels


SMOOTHERS: dict[str, Callable[[], Smoother]] = {
    "none": Unsmoothed,
    "rolling": RollingMean,
    "exponential": ExponentialWithHysteresis,
}
# The choice of `harlab.studies.smoothing`.
DEFAULT_SMOOTHING = "exponential"
