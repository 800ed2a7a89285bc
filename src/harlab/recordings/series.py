"""Samples with their times."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np


@dataclass(frozen=True, eq=False)
class Series:
    """A time series: `time` in seconds, and `values` as `[sample, channel]`.

    `rows` has each sample's row in its table, where labels are read.
    """

    time: np.ndarray
    values: np.ndarray
    rows: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: slice | np.ndarray) -> "Series":
        own = None if self.rows is None else self.rows[rows]
        return Series(self.time[rows], self.values[rows], own)

    @classmethod
    def join(cls, parts: list["Series"]) -> "Series":
        """The parts in turn, with the channels that all of them have."""
        if len(parts) == 1:
            return parts[0]
        channels = min(each.values.shape[1] for each in parts)
        values = np.concatenate([each.values.T[:channels] for each in parts], axis=1)
        return cls(np.concatenate([each.time for each in parts]), values.T)

    def split(self, rows: np.ndarray) -> list["Series"]:
        """The parts that cuts before these rows leave."""
        return [self[first:stop] for first, stop in pairwise([0, *rows, len(self)])]

    def between(self, start: float, end: float) -> "Series":
        return self[slice(*np.searchsorted(self.time, [start - 1e-6, end - 1e-6]))]

    def keep(self, rows: np.ndarray) -> "Series":
        """Like indexing, but overwrites this series, since a week's would not fit twice."""
        if rows.dtype == bool and rows.all():
            return self
        count = np.count_nonzero(rows) if rows.dtype == bool else len(rows)
        for column in (self.time, self.rows, *self.values.T):
            if column is not None and column.any():
                column[:count] = column[rows]
        return self[:count]


def blank_values(rows: int, channels: int) -> np.ndarray:
    """Zeros, stored channel by channel so that an absent gyroscope takes up no memory."""
    return np.zeros((channels, rows), np.float32).T
