"""Steady the class from window to window."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from harlab.runtime import ModelInfo

_NEW_VALUE_WEIGHT = 0.7
# Older values weigh less than a float's rounding.
_EXPONENTIAL_MEMORY = 32
_ROLLING_WEIGHTS = np.array([1.0, 2.0, 3.0])
_RESTART, _LAG = 0.05, 4
# A fixed span of the past makes every window's sum independent, and so quick for a whole day.
_MARKOV_MEMORY = 16
# Neighbours tend to err together, so their agreement proves less than a chain takes it to. These
# are the powers to which a window's evidence, and then the chain's answer, are raised.
_EVIDENCE_POWER, _ANSWER_POWER = 0.5, 0.5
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

    At each step the class is drawn anew with the chance `restart`, which may differ by class. One
    that is seldom left is then as seldom drawn, so that none is favoured in the long run.
    """

    def __init__(self, restart: float | Sequence[float] = _RESTART, lag: int = _LAG) -> None:
        self._restart, self.lag = np.reshape(restart, (-1, 1)), lag
        self._recent: np.ndarray | None = None

    def __call__(self, probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        fresh = np.maximum(probabilities, _LEAST_PROBABILITY)
        known = fresh if self._recent is None else np.concatenate([self._recent, fresh])
        self._recent = known[-(_MARKOV_MEMORY + self.lag) :].copy()
        chances = self._chances(known, min(len(known), len(fresh) + self.lag), self.lag)
        chances /= chances.sum(axis=1, keepdims=True)
        return chances, chances.argmax(axis=1)

    def _chances(self, evidence: np.ndarray, count: int, ahead: int) -> np.ndarray:
        """Of the last `count` windows, each by `ahead` later ones, up to a factor."""
        # Beyond either end nothing is known. Each shift holds one step for every window.
        padded = np.pad(evidence.T, [(0, 0), (_MARKOV_MEMORY, ahead)], constant_values=1)
        first = len(evidence) - count
        shifted = [padded[:, first + k :][:, :count] for k in range(_MARKOV_MEMORY + 1 + ahead)]
        past, future = shifted[:_MARKOV_MEMORY], shifted[:_MARKOV_MEMORY:-1]
        return (self._carried(past) * shifted[_MARKOV_MEMORY] * self._carried(future)).T

    def _carried(self, steps: list[np.ndarray]) -> np.ndarray | float:
        """What this evidence `[class, window]`, the farthest first, says of the step after it."""
        belief: np.ndarray | float = 1.0
        for evidence in steps:
            weights = belief * evidence
            weights /= weights.sum(axis=0)
            leaving = weights * self._restart
            drawn = self._restart / (self._restart.mean() * len(weights))
            belief = weights - leaving + drawn * leaving.sum(axis=0)
        return belief


class ActivityMarkov(HiddenMarkov):
    """With each activity's own length of bout and prior, as the model's metadata gives them."""

    def __init__(self, info: ModelInfo) -> None:
        hop, activities = info.hop_samples / info.rate_hz, info.activities.values()
        super().__init__([min(hop / each["bout_seconds"], 1) for each in activities])
        self._priors = np.exp([each["log_prior"] for each in activities])

    def _chances(self, evidence: np.ndarray, count: int, ahead: int) -> np.ndarray:
        # The time that a window counts for lies in the next window too.
        shared = np.sqrt(evidence * np.concatenate([evidence[1:], evidence[-1:]]))
        weighed = shared**_EVIDENCE_POWER * self._priors
        return super()._chances(weighed, count, ahead - 1) ** _ANSWER_POWER


SMOOTHERS: dict[str, Callable[[], Smoother]] = {
    "none": Unsmoothed,
    "rolling": RollingMean,
    "exponential": ExponentialWithHysteresis,
    "markov": HiddenMarkov,
}
# The choice of `harlab.studies.smoothing`.
DEFAULT_SMOOTHING = "markov"


class Smoothing:
    """One of `SMOOTHERS` on a model's finest output, which is its activities if it has any."""

    def __init__(self, name: str, info: ModelInfo) -> None:
        owners = [each["class"] for each in info.activities.values()]
        self._membership = np.equal.outer(owners, info.classes) if owners else None
        is_markov = name == "markov" and owners
        self._finest = ActivityMarkov(info) if is_markov else SMOOTHERS[name]()
        # The others are sums, and so give the classes what they would give them alone.
        self._of_classes = None if is_markov else SMOOTHERS[name]()
        self.lag = self._finest.lag

    def __call__(self, raw: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """As a `Smoother`, and then each window's likeliest activity within its class."""
        chances, labels = self._finest(raw)
        if self._membership is None:
            return chances, labels, np.full(len(labels), -1)
        summed = chances @ self._membership
        labels = summed.argmax(axis=1)
        if self._of_classes:
            labels = self._of_classes(raw @ self._membership)[1]
        return summed, labels, np.where(self._membership.T[labels], chances, -1).argmax(axis=1)


def constants() -> dict[str, float]:
    """For the app, which does the same arithmetic."""
    return {
        "restart": _RESTART,
        "lag": _LAG,
        "memory": _MARKOV_MEMORY,
        "least_probability": _LEAST_PROBABILITY,
        "evidence_power": _EVIDENCE_POWER,
        "answer_power": _ANSWER_POWER,
        "new_met_weight": _NEW_VALUE_WEIGHT,
    }
