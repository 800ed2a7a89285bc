"""Steady the class from window to window."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

_NEW_VALUE_WEIGHT = 0.7
# Older values weigh less than a float's rounding.
_EXPONENTIAL_MEMORY = 32
_ROLLING_WEIGHTS = np.array([1.0, 2.0, 3.0])
_RESTART, _LAG = 0.05, 4
# A fixed span of the past makes every window's sum independent, and so quick for a whole day.
_MARKOV_MEMORY = 16
# A forest says 0, which no other window could outvote.
_LEAST_PROBABILITY = 1e-3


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


class Smoother(ABC):
    # How many later windows have a say in a window's class.
    lag = 0

    @abstractmethod
    def __call__(self, probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Smoothed probabilities and classes: of the last `lag` windows again, then of these."""


class Unsmoothed(Smoother):
    def __call__(self, probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return probabilities, probabilities.argmax(axis=1)


class RollingMean(Smoother):
    """Of the last three windows, or of as many as there are."""

    def __init__(self) -> None:
        self._sum: WeightedSum | None = None

    def __call__(self, probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        self._sum = self._sum or WeightedSum(_ROLLING_WEIGHTS, np.zeros(probabilities.shape[1]))
        sums = self._sum(probabilities)
        return sums / sums.sum(axis=1, keepdims=True), sums.argmax(axis=1)


class ExponentialWithHysteresis(Smoother):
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


class HiddenMarkov(Smoother):
    """Each class's chance given the windows before and `lag` after, if classes seldom change.

    At each step the class is drawn anew with the chance `restart`.
    """

    def __init__(self, restart: float = _RESTART, lag: int = _LAG) -> None:
        self._restart, self.lag = restart, lag
        self._recent: np.ndarray | None = None

    def __call__(self, probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        evidence = np.maximum(probabilities, _LEAST_PROBABILITY)
        known = evidence if self._recent is None else np.concatenate([self._recent, evidence])
        self._recent = known[-(_MARKOV_MEMORY + self.lag) :].copy()
        count = min(len(known), len(evidence) + self.lag)
        # Beyond either end nothing is known. Each shift holds one step for every window.
        padded = np.pad(known.T, [(0, 0), (_MARKOV_MEMORY, self.lag)], constant_values=1)
        first = len(known) - count
        shifted = [padded[:, first + k :][:, :count] for k in range(_MARKOV_MEMORY + 1 + self.lag)]
        past, present, future = (
            shifted[:_MARKOV_MEMORY],
            shifted[_MARKOV_MEMORY],
            shifted[:_MARKOV_MEMORY:-1],
        )
        chances = self._carried(past) * present * self._carried(future)
        chances = (chances / chances.sum(axis=0)).T
        return chances, chances.argmax(axis=1)

    def _carried(self, steps: list[np.ndarray]) -> np.ndarray | float:
        """What this evidence `[class, window]`, the farthest first, says of the step after it."""
        belief: np.ndarray | float = 1.0
        for evidence in steps:
            weights = belief * evidence
            kept = (1 - self._restart) / weights.sum(axis=0)
            belief = weights * kept + self._restart / len(weights)
        return belief


SMOOTHERS: dict[str, Callable[[], Smoother]] = {
    "none": Unsmoothed,
    "rolling": RollingMean,
    "exponential": ExponentialWithHysteresis,
    "markov": HiddenMarkov,
}
# The choice of `harlab.studies.smoothing`.
DEFAULT_SMOOTHING = "markov"


def constants() -> dict[str, float]:
    """For the app, which does the same arithmetic."""
    return {
        "restart": _RESTART,
        "lag": _LAG,
        "memory": _MARKOV_MEMORY,
        "least_probability": _LEAST_PROBABILITY,
        "new_met_weight": _NEW_VALUE_WEIGHT,
    }
