"""Temporal smoothing of per-window class probabilities."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from harlab.inference.activities import Activities
from harlab.runtime import ModelInfo

NEW_VALUE_WEIGHT = 0.7
# Older values weigh less than a float's rounding.
_EXPONENTIAL_MEMORY = 32
_ROLLING_WEIGHTS = np.array([1.0, 2.0, 3.0])
RESTART, LAG = 0.05, 4
# The HMM looks back a fixed number of windows, so that all windows can be computed at once.
MEMORY = 16
# Neighbouring windows have correlated errors, which the HMM takes for independent evidence. So each
# window's probabilities, and then the posterior, are tempered by these powers.
EVIDENCE_POWER, POSTERIOR_POWER = 0.5, 0.5
# A random forest can give a probability of 0, which no other window could outweigh.
LEAST_PROBABILITY = 1e-3


class MovingSum:
    """A causal weighted sum of rows. `weights` run from the oldest row to the newest.

    The time before the first row is filled with that row times `padding`.
    """

    def __init__(self, weights: np.ndarray, padding: float) -> None:
        self._weights, self._padding = weights, padding
        self._recent: np.ndarray | None = None

    def __call__(self, rows: np.ndarray) -> np.ndarray:
        if self._recent is None:
            self._recent = np.tile(rows[0] * self._padding, (len(self._weights) - 1, 1))
        known = np.concatenate([self._recent, rows])
        self._recent = known[len(rows) :].copy()
        return sliding_window_view(known, len(self._weights), axis=0) @ self._weights


def exponential_average() -> MovingSum:
    ages = np.arange(_EXPONENTIAL_MEMORY)[::-1]
    return MovingSum(NEW_VALUE_WEIGHT * (1 - NEW_VALUE_WEIGHT) ** ages, padding=1)


class Smoother:
    """The base of the smoothers, which leaves each window as it is."""

    # How many later windows can change a window's class.
    lag = 0

    def __call__(self, probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The smoothed probabilities and classes of the last `lag` windows, then of these."""
        return probabilities, probabilities.argmax(axis=1)


class RollingMean(Smoother):
    """The weighted mean of the last three windows, or of as many as there are."""

    def __init__(self) -> None:
        self._sum = MovingSum(_ROLLING_WEIGHTS, padding=0)

    def __call__(self, probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        sums = self._sum(probabilities)
        return sums / sums.sum(axis=1, keepdims=True), sums.argmax(axis=1)


class ExponentialWithHysteresis(Smoother):
    """An exponential average, whose top class is taken once it has led for two windows."""

    def __init__(self) -> None:
        self._average = exponential_average()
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
    """Fixed-lag smoothing with a hidden Markov model (HMM) in which classes seldom change.

    At each step the class is drawn anew with the probability `restart`, which may differ by class.
    A class that is seldom left is as seldom drawn, so the stationary distribution is uniform.
    """

    def __init__(self, restart: float | Sequence[float] = RESTART, lag: int = LAG) -> None:
        self._restart, self.lag = np.reshape(restart, (-1, 1)), lag
        self._recent: np.ndarray | None = None

    def __call__(self, probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        fresh = np.maximum(probabilities, LEAST_PROBABILITY)
        known = fresh if self._recent is None else np.concatenate([self._recent, fresh])
        self._recent = known[-(MEMORY + self.lag) :].copy()
        posterior = self._posterior(known, min(len(known), len(fresh) + self.lag), self.lag)
        posterior /= posterior.sum(axis=1, keepdims=True)
        return posterior, posterior.argmax(axis=1)

    def _posterior(self, evidence: np.ndarray, count: int, ahead: int) -> np.ndarray:
        """The unnormalised posterior of the last `count` windows, given `ahead` later ones."""
        # Beyond either end nothing is known. Each shift holds one step for every window.
        padded = np.pad(evidence.T, [(0, 0), (MEMORY, ahead)], constant_values=1)
        first = len(evidence) - count
        shifted = [padded[:, first + k :][:, :count] for k in range(MEMORY + 1 + ahead)]
        past, future = shifted[:MEMORY], shifted[:MEMORY:-1]
        return (self._message(past) * shifted[MEMORY] * self._message(future)).T

    def _message(self, steps: list[np.ndarray]) -> np.ndarray | float:
        """The HMM's message after these steps of `[class, window]`, the farthest first."""
        belief: np.ndarray | float = 1.0
        for evidence in steps:
            weights = belief * evidence
            weights /= weights.sum(axis=0)
            leaving = weights * self._restart
            drawn = self._restart / (self._restart.mean() * len(weights))
            belief = weights - leaving + drawn * leaving.sum(axis=0)
        return belief


class ActivityMarkov(HiddenMarkov):
    """An HMM over activities, with the bout length and prior of each from the model's metadata."""

    def __init__(self, info: ModelInfo) -> None:
        hop, activities = info.hop_samples / info.rate_hz, Activities(info).described
        super().__init__([min(hop / each["bout_seconds"], 1) for each in activities])
        self._priors = np.exp([each["log_prior"] for each in activities])

    def _posterior(self, evidence: np.ndarray, count: int, ahead: int) -> np.ndarray:
        # The time that a window counts for lies in the next window too.
        shared = np.sqrt(evidence * np.concatenate([evidence[1:], evidence[-1:]]))
        weighed = shared**EVIDENCE_POWER * self._priors
        return super()._posterior(weighed, count, ahead - 1) ** POSTERIOR_POWER


SMOOTHERS: dict[str, Callable[[], Smoother]] = {
    "none": Smoother,
    "rolling": RollingMean,
    "exponential": ExponentialWithHysteresis,
    "markov": HiddenMarkov,
}
# Chosen by the smoothing study.
DEFAULT_SMOOTHING = "markov"


class Smoothing:
    """One of `SMOOTHERS`, applied to a model's reported activities, or else to its classes."""

    def __init__(self, name: str, info: ModelInfo) -> None:
        self._activities = Activities(info)
        owners = [each["class"] for each in self._activities.described]
        self._membership = np.equal.outer(owners, info.classes) if owners else None
        is_markov = name == "markov" and owners
        self._finest = ActivityMarkov(info) if is_markov else SMOOTHERS[name]()
        # The other smoothers choose the class as they would for a model without activities.
        self._of_classes = None if is_markov else SMOOTHERS[name]()
        self.lag = self._finest.lag

    def __call__(self, raw: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """From the finest output: smoothed probabilities, and each window's class and activity."""
        raw = raw @ self._activities.membership if self._activities.names else raw
        posterior, labels = self._finest(raw)
        if self._membership is None:
            return posterior, labels, np.full(len(labels), -1)
        labels = (posterior @ self._membership).argmax(axis=1)
        if self._of_classes:
            labels = self._of_classes(raw @ self._membership)[1]
        return posterior, labels, np.where(self._membership.T[labels], posterior, -1).argmax(axis=1)
