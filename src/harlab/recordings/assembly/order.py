"""Make time rise strictly, without mixing two recordings or believing a wild timestamp."""

import numpy as np

from harlab.recordings.assembly.sampling import SamplingStats, rows_after_steps_over
from harlab.recordings.limits import MAX_SPAN_DAYS, MIN_RATE_HZ, PAUSE_SECONDS, check_span
from harlab.recordings.series import Series

# So few rows, cut off at either end of a recording, have stale or wild timestamps.
_STRAY_ROWS = 4
_LEAST_ROWS_PER_CLOCK = 20


def put_in_order(series: Series, notes: list[str], is_dated: bool = False) -> list[Series]:
    """Sort and deduplicate a series in place, and split it wherever the clock restarts."""
    pieces = [series]
    if (series.time[1:] < series.time[:-1]).any():
        pieces = _split_at_restarts(series)
        pieces = pieces if pieces[1:] else _split_at_reboots(series, is_dated)
        pieces = [piece.keep(np.argsort(piece.time, kind="stable")) for piece in pieces]
        notes.append(f"the clock starts {len(pieces)} times" if pieces[1:] else "rows sorted")
    pieces = [_without_strays(_without_repeats(piece, notes), notes) for piece in pieces]
    for piece in filter(None, pieces):
        check_span(piece.time[-1] - piece.time[0])
    return pieces


def _split_at_restarts(series: Series) -> list[Series]:
    cuts = np.flatnonzero(np.diff(series.time) < -PAUSE_SECONDS) + 1
    if not len(cuts) or len(cuts) * _LEAST_ROWS_PER_CLOCK > len(series):
        return [series]
    # Misplaced rows fall back into place when sorted; two recordings would interleave.
    order = np.argsort(series.time, kind="stable")
    switches = np.flatnonzero(np.diff(np.searchsorted(cuts, order, side="right")) > 0)
    differ = (series.values[order[switches], :3] != series.values[order[switches + 1], :3]).any(1)
    if differ.sum() <= 4 * len(cuts):
        return [series]
    pieces = series.split(cuts)
    # Rows that were sorted by another column also fall into runs, but sparse ones.
    rates = [len(piece) / max(np.ptp(piece.time), 1) for piece in pieces]
    is_sparse = len(pieces) > 2 and np.median(rates) < MIN_RATE_HZ * 0.99
    return [series] if is_sparse and _is_one_clock(series.time[order]) else pieces


def _split_at_reboots(series: Series, is_dated: bool) -> list[Series]:
    """Split where the clock falls to well before its start, so that sorting would make a gap.

    Misplaced rows leave no gap. Dated files that were joined out of order leave a true one.
    """
    times, places = np.unique(series.time, return_inverse=True)
    gap = MAX_SPAN_DAYS * 86400 if is_dated else 2 * PAUSE_SECONDS
    stretch_of_time = np.r_[0, np.cumsum(np.diff(times) > gap)]
    is_solid = np.bincount(stretch_of_time) > _STRAY_ROWS
    rows = np.flatnonzero(is_solid[stretch_of_time[places]])
    stretches = stretch_of_time[places[rows]]
    falls = np.flatnonzero(np.diff(stretches) < 0) + 1
    if not len(falls) or len(falls) * _LEAST_ROWS_PER_CLOCK > len(series):
        return [series]
    return series.split(rows[falls[np.diff(stretches[np.r_[0, falls]]) < 0]])


def _is_one_clock(sorted_time: np.ndarray) -> bool:
    """Whether the timestamps are of one clock. Overlapping clocks give some steps near zero."""
    steps = np.diff(sorted_time)
    return bool(np.percentile(steps, 10) > np.median(steps) / 2)


def _without_repeats(series: Series, notes: list[str]) -> Series:
    is_new = np.r_[True, series.time[1:] > series.time[:-1]][: len(series)]
    if is_new.all():
        return series
    distinct = np.count_nonzero(is_new)
    changes = (series.values[1:, :3] != series.values[:-1, :3]).any(axis=1)
    if distinct > 2 and (changes & ~is_new[1:]).sum() > distinct / 2:
        firsts = np.flatnonzero(is_new)
        tick = np.median(np.diff(series.time[firsts]))
        if tick > 0.03:
            notes.append(f"rows spread evenly between timestamps {tick:.3g} s apart")
            return Series(_spread(series.time, firsts, float(tick)), series.values, series.rows)
    notes.append(f"{len(series) - distinct:,} rows with a repeated timestamp left out")
    return series.keep(is_new)


def _spread(time: np.ndarray, firsts: np.ndarray, tick: float) -> np.ndarray:
    """Times for rows stamped by a clock that is coarser than the sensor."""
    counts = np.diff(firsts, append=len(time))
    room = np.minimum(np.diff(time[firsts], append=np.inf), tick)
    steps = room / counts
    starts = time[firsts]
    # The first and the last tick are only partly recorded.
    steps[[0, -1]] = np.minimum(steps[[0, -1]], tick / np.median(counts[1:-1]))
    starts[0] += room[0] - steps[0] * counts[0]
    places = np.arange(len(time)) - np.repeat(firsts, counts)
    return np.repeat(starts, counts) + places * np.repeat(steps, counts)


def _without_strays(series: Series, notes: list[str]) -> Series:
    edges = np.r_[0, rows_after_steps_over(series.time, PAUSE_SECONDS), len(series)]
    solid = np.flatnonzero(np.diff(edges) > _STRAY_ROWS)
    if not len(solid):
        return series
    first, stop = edges[solid[0]], edges[solid[-1] + 1]
    first = 0 if _is_throttled(series.time[: first + 1]) else first
    kept = series[first : len(series) if _is_throttled(series.time[stop - 1 :]) else stop]
    if len(kept) < len(series):
        notes.append(f"{len(series) - len(kept):,} rows with a stray timestamp left out")
    return kept


def _is_throttled(time: np.ndarray) -> bool:
    """Whether sparse rows come at a steady low rate, unlike stray timestamps."""
    return 0 < SamplingStats.of(time).slow_steps == len(time) - 1
