"""Score each 30 s as asleep or awake, from the changes of the device's angle around it.

A turn is the change of angle of van Hees and others (2015), but about any axis, so that it does not
matter how the device is worn.
"""

import numpy as np

from harlab.inference.epochs import SHORT_EPOCH_SECONDS

EPOCH_SECONDS = 30
_PER_EPOCH = EPOCH_SECONDS // SHORT_EPOCH_SECONDS
_LARGE_TURN_DEGREES = 10
# The share of turns is averaged with Gaussians of these widths in minutes. Gaps count as restless.
_WIDTHS, _UNKNOWN_SHARE, _LEAST_SHARE = (1, 5, 20), 0.3, 0.01
# A logistic model of the log shares, which the sleep study fits on its development set.
WEIGHTS, BIAS = (-0.1, -0.57, -0.7), -3.74
LEAST_THRESHOLD, _MOST_THRESHOLD = 0.5, 0.65


def turns_of(means: np.ndarray) -> np.ndarray:
    """The degrees between successive mean accelerations, six to each 30 s; NaN if unknown."""
    directions = directions_of(means)
    turns = np.degrees(np.linalg.norm(np.diff(directions, axis=0, prepend=directions[:1]), axis=1))
    padded = np.pad(turns, (0, -len(turns) % _PER_EPOCH), constant_values=np.nan)
    return padded.reshape(-1, _PER_EPOCH)


def directions_of(means: np.ndarray) -> np.ndarray:
    with np.errstate(invalid="ignore"):
        return means / np.linalg.norm(means, axis=1, keepdims=True)


def features_of(turns: np.ndarray) -> np.ndarray:
    """The inputs of the logistic model for each 30 s: the log share of turns at each width."""
    shares = np.where(np.isnan(turns), _UNKNOWN_SHARE, turns > _LARGE_TURN_DEGREES).mean(axis=1)
    kernels = (np.exp(-0.5 * np.linspace(-4, 4, 16 * width + 1) ** 2) for width in _WIDTHS)
    averages = [averaged(shares, kernel, _UNKNOWN_SHARE) for kernel in kernels]
    return np.log(np.column_stack(averages) + _LEAST_SHARE)


def sleep_probabilities(turns: np.ndarray) -> np.ndarray:
    """The probability of sleep in each 30 s epoch; 0 where it has no data."""
    logits = features_of(turns) @ WEIGHTS + BIAS
    return ~np.isnan(turns).all(axis=1) / (1 + np.exp(-logits))


def threshold_of(probabilities: np.ndarray) -> float:
    """The threshold at which a night has as much sleep as its probabilities add up to.

    A fixed one gives a quiet sleeper too much, and a restless one too little.
    """
    matching = np.quantile(probabilities, 1 - probabilities.mean())
    return float(np.clip(matching, LEAST_THRESHOLD, _MOST_THRESHOLD))


def averaged(values: np.ndarray, weights: np.ndarray, outside: float) -> np.ndarray:
    padded = np.pad(values, len(weights) // 2, constant_values=outside)
    return np.convolve(padded, weights / weights.sum(), "valid")
