"""Where a table's time comes from: a column of numbers or of dates, or a rate."""

import re
from datetime import UTC, datetime, timedelta

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.columns import unit_of
from harlab.recordings.dialects import Dialect
from harlab.recordings.limits import MIN_RATE_HZ
from harlab.recordings.options import TIME_UNITS, ReadOptions
from harlab.recordings.tables import Table
from harlab.recordings.text import Chunk, is_number

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_EPOCH_SECONDS = (9.4e8, 4.2e9)  # from 2000 to 2100
# Below 1,000, so that rows counted 1, 2, 3 or sampled once a second are not taken for ms.
_FASTEST_GUESS_HZ = 900


class Clock:
    """Gives each chunk its `ticks`; `settle` then finds their unit and their origin."""

    def __init__(
        self, table: Table, candidates: list[int], dialect: Dialect, options: ReadOptions
    ) -> None:
        self._table = table
        self._candidates = candidates
        stated = re.search(r"date format\W*([dM])", table.preamble, re.I)
        self._order = options.date_order or (stated and {"d": "dmy", "m": "mdy"}[stated[1].lower()])
        self.rate = options.rate
        if self.rate is None and (stated := re.search(r"\bat (\d+) Hz", table.preamble, re.I)):
            # A spreadsheet may have rounded the stamps, but ActiGraph's rate is exact.
            self.rate = float(stated[1]) if not candidates and int(stated[1]) else None
        self.column = None if self.rate or not candidates else candidates[0]
        if self.column is None and not self.rate:
            raise HarlabError("found no time column; give --rate or --time-column")
        self.unit = options.time_unit
        self.origin: datetime | None = None
        self.notes: list[str] = []
        self._rows = 0
        self._written = None
        if self.column is not None:
            stated_unit = unit_of(table.header[self.column])
            self.unit = self.unit or (stated_unit if stated_unit in TIME_UNITS else None)
            self._usual_unit = dialect.time_unit
            cells = [cell for cell in self._cells(self.column) if cell]
            if sum(map(is_number, cells)) < len(cells) / 2:
                from harlab.recordings.dates import WrittenClock

                self._written = WrittenClock(self._order)

    @property
    def is_written(self) -> bool:
        return self._written is not None

    @property
    def description(self) -> str:
        if self.column is None:
            return f"rows at {self.rate:g} Hz"
        return (
            f"{self._table.header[self.column]} {'as text' if self._written else f'in {self.unit}'}"
        )

    def ticks(self, chunk: Chunk) -> np.ndarray:
        if self.column is not None:
            cells = chunk[self.column]
            return self._written.seconds(cells) if self._written else cells
        first, self._rows = self._rows, self._rows + len(next(iter(chunk.values())))
        assert self.rate
        return np.arange(first, self._rows) / self.rate

    def settle(self, ticks: np.ndarray) -> float:
        """The seconds in a tick. Sets `origin`, the wall clock at tick 0, if the table tells."""
        head = ticks[:100_000]
        head = head[np.isfinite(head)]
        if not len(head) and self.column is not None:
            example = next(filter(None, self._cells(self.column)), "")
            raise HarlabError(f"cannot read the time {example!r}; give --time-column or --rate")
        if self.column is None or self._written:
            self.unit = "s"
        self.unit = self.unit or self._guess_unit(head)
        scale = TIME_UNITS[self.unit]
        if self._written and self._written.is_ambiguous:
            self.notes.append("dates left out, as day or month may be first: give --date-order")
        elif self._written and self._written.origin:
            self.origin = self._written.origin
        elif self.unit == "days":
            self.origin = _SPREADSHEET_EPOCH
        elif _EPOCH_SECONDS[0] < np.median(head) * scale < _EPOCH_SECONDS[1]:
            self.origin = EPOCH
        else:
            self.origin = self._origin_from_elsewhere(ticks, scale)
        return scale

    def _cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self._table.sample]

    def _guess_unit(self, head: np.ndarray) -> str:
        """Units lie a thousandfold apart, so at most one gives a rate that a sensor has."""
        if np.mean(np.diff(head, prepend=head[0]) < 0) > 0.2:
            head = np.sort(head)
        # Over many rows, because stamps come in bursts or are rounded.
        lag = max(1, min(len(head) // 4, 250))
        step = np.median(head[lag:] - head[:-lag]) / lag if len(head) > 1 else 0
        step = step or np.ptp(head) / len(head)
        typical = np.median(head)
        if step <= 0:
            raise HarlabError("time does not advance; give --rate or --time-column")
        if step < 1e-5 and 36_000 < typical < 73_000:
            return "days"
        if step * MIN_RATE_HZ < 1.01:
            return "s"
        for unit in ("ms", "us", "ns"):
            if MIN_RATE_HZ * 0.99 < 1 / (step * TIME_UNITS[unit]) < _FASTEST_GUESS_HZ:
                is_epoch_seconds = _EPOCH_SECONDS[0] < typical < _EPOCH_SECONDS[1] and unit == "ms"
                return "s" if is_epoch_seconds and head.max() % 1 else unit
        for unit in ("s", "ms", "us", "ns"):
            if _EPOCH_SECONDS[0] < typical * TIME_UNITS[unit] < _EPOCH_SECONDS[1]:
                return unit
        if self._usual_unit:
            return self._usual_unit
        raise HarlabError(
            f"time advances by {step:.3g} a row: the rate is under {MIN_RATE_HZ:g} Hz, "
            "or else give --time-unit or --rate"
        )

    def _origin_from_elsewhere(self, ticks: np.ndarray, scale: float) -> datetime | None:
        """The date in another column, or in a preamble with `Start Date` and `Start Time`."""
        row = int(np.argmax(np.isfinite(ticks[: len(self._table.sample)])))
        texts = []
        for column in self._candidates:
            cell = self._cells(column)[row]
            if column != self.column and is_number(cell):
                for unit in ("s", "ms", "us", "ns"):
                    seconds = self._table.number(cell, column) * TIME_UNITS[unit]
                    if _EPOCH_SECONDS[0] < seconds < _EPOCH_SECONDS[1]:
                        return _before(EPOCH + timedelta(seconds=seconds), ticks[row] * scale)
            elif column != self.column and cell:
                texts.append(cell)
                if self.column is not None and self._written:  # Date and time stand apart.
                    texts.append(f"{cell} {self._cells(self.column)[row]}")
        start = [
            re.search(rf"start {part}\W*(\d[\d:./-]+)", self._table.preamble, re.I)
            for part in ("date", "time")
        ]
        if start[0] and start[1]:
            texts.append(f"{start[0][1]} {start[1][1]}")
        for text in texts:
            from harlab.recordings.dates import read_moment

            if moment := read_moment(text, self._order):
                return _before(moment, ticks[row] * scale)
            if read_moment(text, "dmy") and not self._order:
                self.notes.append("dates left out, as day or month may be first: give --date-order")
                break
        return None


def _before(moment: datetime, seconds: float) -> datetime | None:
    return moment - timedelta(seconds=float(seconds)) if abs(seconds) < 1e9 else None
