"""A set of moments, as sorted intervals that do not touch."""

from collections.abc import Iterator
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

_ROUNDING_SECONDS = 1e-4


class Spans:
    def __init__(self, starts: ArrayLike = (), ends: ArrayLike = ()) -> None:
        """The union of any intervals."""
        starts, ends = np.asarray(starts, float), np.asarray(ends, float)
        is_real = ends > starts + _ROUNDING_SECONDS
        starts, ends = np.sort(starts[is_real]), np.sort(ends[is_real])
        apart = starts[1:] > ends[:-1] + _ROUNDING_SECONDS
        self.starts = np.concatenate([starts[:1], starts[1:][apart]])
        self.ends = np.concatenate([ends[:-1][apart], ends[-1:]])

    def __len__(self) -> int:
        return len(self.starts)

    def __iter__(self) -> Iterator[tuple[float, float]]:
        return zip(self.starts.tolist(), self.ends.tolist(), strict=True)

    def __or__(self, other: Self) -> Self:
        return type(self)(np.r_[self.starts, other.starts], np.r_[self.ends, other.ends])

    def __invert__(self) -> Self:
        return type(self)(np.r_[-np.inf, self.ends], np.r_[self.starts, np.inf])

    def __sub__(self, other: Self) -> Self:
        return ~(~self | other)

    def __and__(self, other: Self) -> Self:
        return self - ~other

    @property
    def seconds(self) -> float:
        return float((self.ends - self.starts).sum())

    def longer_than(self, seconds: float) -> Self:
        is_long = self.ends - self.starts > seconds
        return type(self)(self.starts[is_long], self.ends[is_long])

    def holds(self, moments: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.starts, moments, "right") > np.searchsorted(
            self.ends, moments, "right"
        )

    def shifted(self, seconds: float) -> Self:
        return type(self)(self.starts + seconds, self.ends + seconds)

    def overlap(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """How many seconds of each interval are covered."""
        covered_by = partial(accrued, self.starts, self.ends, 1)
        return covered_by(ends) - covered_by(starts)


def runs_of(is_set: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each run of true values starts and stops."""
    edges = np.flatnonzero(np.diff(is_set, prepend=False, append=False))
    return edges[::2], edges[1::2]


def accrued(
    starts: np.ndarray, ends: np.ndarray, rates: ArrayLike, moments: np.ndarray
) -> np.ndarray:
    """The sum by each moment of something that grows at a rate in each of some sorted intervals."""
    if not len(starts):
        return np.zeros(len(moments))
    sums = np.repeat(np.r_[0, np.cumsum((ends - starts) * rates)], 2)[1:-1]
    return np.interp(moments, np.column_stack([starts, ends]).ravel(), sums)
