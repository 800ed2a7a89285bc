"""A set of moments, as sorted intervals that do not touch."""

import numpy as np

_ROUNDING_SECONDS = 1e-4


class Coverage:
    def __init__(self) -> None:
        self._starts = self._ends = np.empty(0)

    @property
    def seconds(self) -> float:
        return float((self._ends - self._starts).sum())

    def add(self, starts: np.ndarray, ends: np.ndarray) -> None:
        if not len(starts):
            return
        starts, ends = np.sort(np.r_[self._starts, starts]), np.sort(np.r_[self._ends, ends])
        apart = starts[1:] > ends[:-1] + _ROUNDING_SECONDS
        self._starts, self._ends = starts[np.r_[True, apart]], ends[np.r_[apart, True]]

    def overlap(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """How many seconds of each interval are covered."""
        if not len(self._starts):
            return np.zeros(len(starts))
        edges = np.column_stack([self._starts, self._ends]).ravel()
        covered = np.repeat(np.r_[0, np.cumsum(self._ends - self._starts)], 2)[1:-1]
        return np.interp(ends, edges, covered) - np.interp(starts, edges, covered)
