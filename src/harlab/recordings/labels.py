"""The columns of a table that say who did what, and the recordings that they set apart."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from harlab.recordings.series import Series

# Time that goes back by less than this many seconds is a late row.
_LEAST_FALL = 0.2
_LEAST_ROWS_PER_TRIAL = 8


@dataclass(frozen=True)
class LabelColumns:
    """Rows that differ in a column of `apart` are of different recordings; `along` may vary."""

    apart: Sequence[str] = ()
    along: Sequence[str] = ()

    @property
    def names(self) -> list[str]:
        return [*self.apart, *self.along]


@dataclass(frozen=True, eq=False)
class Labels:
    """Each sample's row in its table, and the number of that row's `cells`, by column."""

    rows: np.ndarray
    codes: np.ndarray
    cells: list[dict[str, str]]

    @classmethod
    def of_table(
        cls, count: int, codes: np.ndarray, groups: Sequence[Sequence[str]], columns: LabelColumns
    ) -> "Labels":
        cells = [dict(zip(columns.names, each, strict=True)) for each in groups] or [{}]
        return cls(np.arange(count), codes if columns.names else np.zeros(count, int), cells)

    def of(self, series: Series) -> "Labels":
        """Those of some of the table's rows."""
        assert series.rows is not None
        return Labels(series.rows, self.codes[series.rows], self.cells)


def trials_in(
    table: Series, usable: np.ndarray, labels: Labels, apart: Sequence[str], rate: float | None
) -> Iterator[Series]:
    """Each person's or trial's usable rows. With a `rate`, they alone count the time."""
    if not apart and usable.all():
        time = np.arange(len(table)) / rate if rate else table.time
        yield from _between_restarts(Series(time, table.values, labels.rows), labels)
        return
    numbers: dict[tuple[str, ...], int] = {}
    keys = (tuple(cells[each] for each in apart) for cells in labels.cells)
    owners = np.array([numbers.setdefault(key, len(numbers)) for key in keys])[labels.codes]
    order = np.argsort(owners, kind="stable")
    for own in np.split(order, np.cumsum(np.bincount(owners))[:-1]):
        # People's rows may take turns, but not for a second each.
        blocks = np.flatnonzero(np.diff(own) > (rate or np.inf) * len(numbers)) + 1
        for rows in np.split(own, blocks):
            time = np.arange(len(rows)) / rate if rate else table.time[rows]
            kept = slice(None) if usable[rows].all() else usable[rows]
            values = table.values if len(rows[kept]) == len(table) else table.values[rows[kept]]
            yield from _between_restarts(Series(time[kept], values, rows[kept]), labels)


def _between_restarts(series: Series, labels: Labels) -> list[Series]:
    """Cut where time goes back to its beginning, or goes back as the label changes."""
    time = series.time
    falls = np.flatnonzero(np.diff(time) < -_LEAST_FALL) + 1
    if not len(falls) or len(falls) * _LEAST_ROWS_PER_TRIAL > len(time):
        return [series]
    codes = labels.of(series).codes
    changes = codes[falls] != codes[falls - 1]
    order = np.argsort(time, kind="stable")
    steps = np.diff(time[order])
    if changes.any() and np.percentile(steps, 2) > np.median(steps) / 2:
        return [series[order]]  # One recording, whose rows were sorted by label.
    return series.split(falls[changes | (time[falls] < time[0] + _LEAST_FALL)])
