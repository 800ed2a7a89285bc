"""Spread samples that arrived in packets, or as a backlog, and were timestamped on arrival.

Each packet is judged by its neighbours, as a phone's rate changes. Rows keep their order, stay
between the first and the last stamp, and move by `MOST_MOVED_SECONDS` at most.
"""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from harlab.recordings.limits import MIN_RATE_HZ

MOST_MOVED_SECONDS = 15
_BLOCK_ROWS, _LEAST_ROWS = 2**20, 20
# Within a packet, stamps lie closer than this share of the mean step around it.
_CLOSE = 0.4
# A sensor that is switched on and off records for longer than a packet takes to arrive.
_LONGEST_ARRIVAL_SECONDS = 0.5
# Jitter makes small bursts, which lose nothing as they are. Never so many in a row have one size.
_LONGEST_JITTER_SECONDS, _LEAST_ALIKE = 0.1, 13
# A packet's usual step is the median of so many arrivals, and their jitter is averaged over more.
_COMPARED, _AVERAGED = 21, 40
_NO_INTERVAL = 1e-6  # Between the rows of a packet that is not spread.


def dejitter_packets(time: np.ndarray, values: np.ndarray) -> float | None:
    """Space `time` evenly in place. Returns the usual packet size, or None without packets."""
    if not (known := np.isfinite(time)).all():
        size = dejitter_packets(stamps := time[known], values[known, :3])
        time[known] = stamps
        return size
    falls = np.flatnonzero(time[1:] < time[:-1]) + 1
    if len(time) < _LEAST_ROWS or len(falls) > len(time) / 100 or _is_coarse(time):
        return None
    sizes = [0]
    for first, end in pairwise([0, *falls[time[falls - 1] - time[falls] > 0.02], len(time)]):
        while end - first >= _LEAST_ROWS:
            # A block ends before a long step, so that no packet is cut.
            ahead = np.diff(time[:end][first + _BLOCK_ROWS :][:4096])
            stop = first + _BLOCK_ROWS + ahead.argmax() + 1 if len(ahead) else end
            sizes += _spread(time[first:stop], values[first:stop, :3]).tolist()
            first = stop - 1
    return float(np.median(sizes[1:])) if sizes[1:] else None


def may_show_packets_later(time: np.ndarray) -> bool:
    """Whether these first rows are bunched, but in too few bunches to tell."""
    steps = np.diff(time)
    return bool(np.median(steps) < _CLOSE * steps.mean() and (steps > steps.mean()).sum() < 8)


class LiveDejitter:
    """Causal dejittering: later packets are unknown, so it only enforces a minimum step."""

    def __init__(self, time: np.ndarray, values: np.ndarray) -> None:
        self._step, self._latest, spread = 0.0, -np.inf, time.copy()
        if dejitter_packets(spread, values):
            # A little short, so that time never runs ahead of the stamps for long.
            self._step = 0.98 * float(np.nanmedian(np.diff(spread)))

    def __call__(self, time: np.ndarray) -> np.ndarray:
        if not (self._step and len(time)):
            return time
        steps = np.arange(1, len(time) + 1) * self._step
        paced = np.maximum(np.maximum.accumulate(time - steps), self._latest) + steps
        paced = np.minimum(paced, time + MOST_MOVED_SECONDS)
        self._latest = paced[-1]
        return paced


def _is_coarse(time: np.ndarray) -> bool:
    """Equal stamps on a grid are those of a coarse clock, which tell when samples were taken."""
    ticks = (steps := np.diff(time[:100_000]))[steps > 0]
    is_even = len(ticks) and np.mean(abs(ticks / np.median(ticks) - 1) < 1e-3) > 0.9
    return bool(is_even and len(ticks) < 0.55 * len(steps))


def _arrivals(time: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The last row of each packet or lone sample, and the number of its rows."""
    steps = np.diff(time)
    cells = np.flatnonzero(np.diff((time[1:] / MOST_MOVED_SECONDS).astype(int), prepend=-1))
    counts = np.diff(cells, append=len(steps))
    means = np.add.reduceat(steps.clip(0, MOST_MOVED_SECONDS), cells) / counts
    close = np.flatnonzero(steps < _CLOSE * np.repeat(means, counts))
    # Rows that repeat, or are of other sensors, are no further samples.
    changes = (abs(values[close + 1] - values[close]) > 0).any(axis=1)
    if changes.sum() <= np.count_nonzero(np.diff(close, prepend=-2) > 1) / 2:
        return close[:0], close[:0]
    lasts = np.delete(np.arange(len(time)), close)
    sizes = np.diff(lasts, prepend=-1)
    spans, waits = time[lasts] - time[lasts - sizes + 1], np.diff(time[lasts], prepend=time[0])
    runs = np.cumsum(np.diff(sizes, prepend=0) != 0)
    is_regular = np.bincount(runs)[runs] >= min(_LEAST_ALIKE, len(runs) / 2)
    is_packet = spans < np.minimum(_CLOSE * waits, _LONGEST_ARRIVAL_SECONDS)
    is_packet &= is_regular | (waits > _LONGEST_JITTER_SECONDS)
    lasts = np.setdiff1d(np.arange(len(time)), close[np.repeat(is_packet, sizes - 1)], True)
    if len(lasts) > sizes[0] > 1 and lasts[sizes[0]] > sizes[0]:
        # The first packet was sampled before any stamp, so it shares the time of the second.
        lasts = np.r_[0, lasts[sizes[0] :]]
    return lasts, np.diff(lasts, prepend=-1)


def _spread(time: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Move the packets' rows in place, and return the packets' sizes."""
    lasts, sizes = _arrivals(time, values)
    packets = np.flatnonzero(sizes > 1)
    if not len(packets):
        return packets
    stamps = time - time[0]
    intervals = _median_around(np.diff(stamps[lasts]) / sizes[1:], packets).clip(_NO_INTERVAL)
    # No sensor is so slow: these are brief recordings.
    intervals[intervals > 2 / MIN_RATE_HZ] = _NO_INTERVAL
    arrivals = _without_delays(stamps[lasts], packets, sizes[packets] * intervals)
    even = np.interp(np.arange(len(time)), *_knots(lasts, arrivals, sizes, intervals))
    even = even.clip(stamps - MOST_MOVED_SECONDS, stamps + MOST_MOVED_SECONDS).clip(0, stamps[-1])
    time[:] = np.maximum.accumulate(np.where(even == stamps, time, even + time[0]))
    return sizes[packets][intervals > _NO_INTERVAL]


def _median_around(steps: np.ndarray, packets: np.ndarray) -> np.ndarray:
    """The rolling median of a value for each step between arrivals, at each packet."""
    around = sliding_window_view(np.pad(steps, _COMPARED // 2, "reflect"), _COMPARED)
    return np.median(around[packets - 1], axis=1)


def _without_delays(arrivals: np.ndarray, packets: np.ndarray, durations: np.ndarray) -> np.ndarray:
    """Move late packets back. One was late if the next come sooner than they can be sampled."""
    least_waits = np.zeros(len(arrivals))
    least_waits[packets] = np.minimum(durations, _median_around(np.diff(arrivals), packets))
    slack = arrivals - 0.9 * np.cumsum(least_waits)
    least_later_slack = np.minimum.accumulate(slack[::-1])[::-1]
    return arrivals - (slack - least_later_slack)


def _knots(
    lasts: np.ndarray, arrivals: np.ndarray, sizes: np.ndarray, intervals: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The rows between which time is linear, and their times."""
    packets = np.flatnonzero(sizes > 1)
    counts, rows, times = sizes[packets], lasts[packets], arrivals[packets]
    # A run of steady packets ends at a lost packet, a lone sample or a change of rate.
    follows_loss = times - arrivals[packets - 1] > 1.6 * counts * intervals
    is_interrupted = (np.diff(packets) > 1) | (abs(np.diff(np.log(intervals))) > 0.2)
    begins_run = follows_loss | np.r_[True, is_interrupted]
    ends_run = np.r_[begins_run[1:], True]
    # Lone samples and the ends of each run keep their times.
    is_kept = sizes == 1
    is_kept[packets[begins_run | ends_run]] = True
    kept = lasts[is_kept], arrivals[is_kept]
    # Within a run, the mean of each group of packets averages out their jitter.
    groups = _groups_in_runs(begins_run)
    means = [np.bincount(groups, each) / np.bincount(groups) for each in (rows, times)]
    # After a loss, a packet's first row is dated back from its last, which leaves the gap open.
    firsts = np.array([rows - (counts - 1), times - (counts - 1) * intervals])[:, follows_loss]
    knot_rows, knot_times = np.hstack([kept, means, firsts])
    order = np.argsort(knot_rows)
    return knot_rows[order], np.maximum.accumulate(knot_times[order])


def _groups_in_runs(begins_run: np.ndarray) -> np.ndarray:
    """Each packet's group, when every run is cut into equal groups of at most `_AVERAGED`."""
    runs = np.cumsum(begins_run) - 1
    lengths = np.bincount(runs)[runs]
    places = np.arange(len(runs)) - np.flatnonzero(begins_run)[runs]
    group_in_run = places * np.ceil(lengths / _AVERAGED) // lengths
    return np.cumsum(begins_run | (np.diff(group_in_run, prepend=0) > 0)) - 1
