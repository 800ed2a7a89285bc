"""Steady the class from window to window, looking only at the past."""

from collections import deque
from collections.abc import Callable
from typing import Protocol

import numpy as np

NEW_VALUE_WEIGHT = 0.7
_ROLLING_WINDOWS = 3
_AGREEING_WINDOWS = 2


class Smoother(Protocol):
    def step(self, probabilities: np.ndarray) -> tuple[np.ndarray, int]:
        """The smoothed probabilities and the class, after one more window."""


class Unsmoothed:
    def step(self, probabilities: np.ndarray) -> tuple[np.ndarray, int]:
        return probabilities, int(probabilities.argmax())


class RollingMean:
    """The last windows, weighted 1, 2, 3 from the oldest to the newest."""

    def __init__(self) -> None:
        self._recent: deque[np.ndarray] = deque(maxlen=_ROLLING_WINDOWS)
        self._weights = np.arange(1.0, _ROLLING_WINDOWS + 1)

    def step(self, probabilities: np.ndarray) -> tuple[np.ndarray, int]:
        self._recent.append(probabilities)
        weights = self._weights[-len(self._recent) :]
        mean = weights @ np.array(self._recent) / weights.sum()
        return mean, int(mean.argmax())


class ExponentialWithHysteresis:
    """An exponential average, whose leader must stay ahead for two windows to become the class."""

    def __init__(self) -> None:
        self._average: np.ndarray | None = None
        self._leaders: deque[int] = deque(maxlen=_AGREEING_WINDOWS)
        self._label = 0

    def step(self, probabilities: np.ndarray) -> tuple[np.ndarray, int]:
        before = probabilities if self._average is None else self._average
        self._average = before + NEW_VALUE_WEIGHT * (probabilities - before)
        self._leaders.append(int(self._average.argmax()))
        if len(set(self._leaders)) == 1:
            self._label = self._leaders[-1]
        return self._average, self._label


SMOOTHERS: dict[str, Callable[[], Smoother]] = {
    "none": Unsmoothed,
    "rolling": RollingMean,
    "exponential": ExponentialWithHysteresis,
}
# The choice of `harlab.studies.smoothing`.
DEFAULT_SMOOTHING = "rolling"
