"""Sets of time, as sorted disjoint intervals."""

from collections.abc import Iterable, Iterator
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

_ROUNDING_SECONDS = 1e-4


class Spans:
    def __init__(self, starts: ArrayLike = (), ends: ArrayLike = ()) -> None:
        """The union of these intervals, which may overlap and be in any order."""
        starts, ends = np.asarray(starts, float), np.asarray(ends, float)
        is_real = ends > starts + _ROUNDING_SECONDS
        starts, ends = np.sort(starts[is_real]), np.sort(ends[is_real])
        apart = starts[1:] > ends[:-1] + _ROUNDING_SECONDS
        self.starts = np.concatenate([starts[:1], starts[1:][apart]])
        self.ends = np.concatenate([ends[:-1][apart], ends[-1:]])

    @classmethod
    def of(cls, intervals: Iterable[tuple[float, float]]) -> Self:
        return cls(*zip(*intervals, strict=True))

    def __len__(self) -> int:
        return len(self.starts)

    def __iter__(self) -> Iterator[tuple[float, float]]:
        return zip(self.starts.tolist(), self.ends.tolist(), strict=True)

    def __getitem__(self, rows: np.ndarray) -> Self:
        return type(self)(self.starts[rows], self.ends[rows])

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
        return self[self.ends - self.starts > seconds]

    def holds(self, moments: np.ndarray) -> np.ndarray:
        begun = np.searchsorted(self.starts, moments, "right")
        return begun > np.searchsorted(self.ends, moments, "right")

    def shifted(self, seconds: float) -> Self:
        return type(self)(self.starts + seconds, self.ends + seconds)

    def overlap(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """How many seconds of each interval are covered."""
        before, after = (integral(self.starts, self.ends, 1, each) for each in (starts, ends))
        return after - before


def runs_of(is_set: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each run of true values starts and stops."""
    edges = np.flatnonzero(np.diff(is_set, prepend=False, append=False))
    return edges[::2], edges[1::2]


def filled_bins(time: np.ndarray, origin: float, width: float) -> tuple[np.ndarray, np.ndarray]:
    """The number and first row of each bin from `origin` that holds any of the rising `time`.

    It costs by the fewer of the samples and the bins, since a recording may have a gap of a year.
    """
    first, last = (time[[0, -1]] - origin) // width
    if last - first > len(time):
        return np.unique((time - origin) // width, return_index=True)
    numbers = np.arange(first, last + 1)
    firsts = np.r_[0, np.searchsorted(time, origin + numbers[1:] * width)]
    is_filled = np.diff(firsts, append=len(time)) > 0
    return numbers[is_filled], firsts[is_filled]


def integral(
    starts: np.ndarray, ends: np.ndarray, rates: np.ndarray | float, moments: np.ndarray
) -> np.ndarray:
    """The integral up to each moment of a rate that is constant in each sorted interval, else 0."""
    if not len(starts):
        return np.zeros(len(moments))
    lengths, rows = ends - starts, np.searchsorted(ends[:-1], moments)
    within = np.clip(moments - starts[rows], 0, lengths[rows])
    before = np.concatenate([[0], np.cumsum(lengths * rates)])[rows]
    return before + within * np.broadcast_to(rates, len(starts))[rows]
