"""Autocalibration: still epochs should lie on a sphere of 1 g.

The method is that of van Hees and others (2014), with the conditions and weights of actipy.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

_LEAST_EPOCHS = 50
# Each axis must have pointed up and down by this much, or gain and offset are confounded.
_LEAST_REACH_G = 0.3
_GOOD_ENOUGH_G = 0.01
_MOST_ITERATIONS, _TOLERANCE = 1000, 1e-4


@dataclass(frozen=True, eq=False)
class Calibration:
    """A gain and offset per axis, and the mean distance from the sphere before and after them."""

    error_before_mg: float | None = None
    error_mg: float | None = None
    gain: np.ndarray | None = None
    offset: np.ndarray | None = None

    @classmethod
    def of(cls, means: np.ndarray) -> Self:
        """Fit to the mean acceleration of each still epoch. With too few, the errors are None."""
        if len(means := means[means.any(axis=1)]) < _LEAST_EPOCHS:
            return cls()
        before = float(abs(np.linalg.norm(means, axis=1) - 1).mean())
        reach = min(means.max(axis=0).min(), -means.min(axis=0).max())
        if before >= _GOOD_ENOUGH_G and reach >= _LEAST_REACH_G:
            gain, offset, after = _fit_sphere(means.T.copy())
            if after < _GOOD_ENOUGH_G:
                return cls(before * 1000, after * 1000, gain, offset)
        return cls(before * 1000, before * 1000)

    @property
    def is_applied(self) -> bool:
        return self.gain is not None

    def __call__(self, values: np.ndarray) -> np.ndarray:
        return values if self.gain is None else values * self.gain + self.offset


def _fit_sphere(axes: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """Alternately find each point's nearest on the sphere, and regress each axis on those."""
    gain, offset, error = np.ones((3, 1)), np.zeros((3, 1)), np.inf
    for _ in range(_MOST_ITERATIONS):
        lengths = np.linalg.norm(moved := axes * gain + offset, axis=0)
        errors, earlier = abs(lengths - 1), error
        if (error := float(errors.mean())) >= earlier * (1 - _TOLERANCE):
            break
        weights = np.maximum(1 - errors / (np.quantile(errors, 0.995) + 1e-9), 0)
        weights, nearest = (weights / weights.sum())[:, None], moved / lengths
        centred = axes - axes @ weights
        gain = (centred * nearest) @ weights / (centred**2 @ weights + 1e-12)
        offset = (nearest - gain * axes) @ weights
    return gain.ravel().astype(np.float32), offset.ravel().astype(np.float32), error
