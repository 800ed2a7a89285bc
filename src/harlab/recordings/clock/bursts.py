"""Dejitter samples that arrived in packets and were timestamped on arrival."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from harlab.recordings.limits import MAX_RATE_HZ, MIN_RATE_HZ

_JUDGED_ROWS = 100_000
# Within a packet, stamps lie closer than this share of the mean step.
_CLOSE = 0.4
# A sensor that is switched on and off records for longer than a packet takes to arrive.
_LONGEST_ARRIVAL_SECONDS = 0.5
# Jitter makes small bursts of any size, which lose nothing as they are.
_LONGEST_JITTER_SECONDS = 0.1
# A delay that lasts for this many packets means loss, not a late packet.
_CATCHING_UP = 8
_LONGEST_PACKET_SECONDS = 15
# The drift between the sensor's clock and the timestamps is averaged over this many packets.
_AVERAGED = 100


def dejitter_packets(time: np.ndarray, values: np.ndarray) -> float | None:
    """Space `time` evenly in place. Returns the median packet size, or None without packets."""
    if not (close := _step_within_packets(time[:_JUDGED_ROWS], values[:_JUDGED_ROWS, :3])):
        return None
    rows = np.flatnonzero(np.isfinite(time))
    lasts = np.flatnonzero(abs(np.diff(time[rows], append=np.inf)) >= close)
    arrivals, sizes = time[rows[lasts]], np.diff(lasts, prepend=-1)
    gaps = np.diff(arrivals)
    usual = np.percentile((gaps / sizes[1:])[gaps > 0], 50, method="nearest")
    is_usual = abs(gaps / sizes[1:] / usual - 1) < 0.7
    step = gaps[is_usual].sum() / sizes[1:][is_usual].sum()
    losses = _losses(arrivals - lasts * step, gaps, step * np.median(sizes))
    runs = np.split(np.arange(len(lasts)), losses)
    # With the losses known, a line through each run gives the step more finely.
    places = np.concatenate([lasts[run] - lasts[run].mean() for run in runs])
    step = places @ (arrivals - arrivals[0]) / (places @ places) if places.any() else step
    delays = arrivals - lasts * step
    for run in runs:
        groups = np.array_split(run, -(-len(run) // _AVERAGED))
        knots = np.array([(lasts[each].mean(), delays[each].mean()) for each in groups])
        own = np.arange(lasts[run[0]] - sizes[run[0]], lasts[run[-1]]) + 1
        time[rows[own]] = own * step + np.interp(own, knots[:, 0], knots[:, 1])
    return float(np.median(sizes))


def may_show_packets_later(time: np.ndarray) -> bool:
    """Whether these first rows are bunched, but in too few bunches to tell."""
    steps = np.diff(time)
    return bool(np.median(steps) < _CLOSE * steps.mean() and (steps > steps.mean()).sum() < 8)


class LiveDejitter:
    """Causal dejittering: later packets are unknown, so it only enforces a minimum step."""

    def __init__(self, time: np.ndarray, values: np.ndarray) -> None:
        self._step, self._latest = 0.0, -np.inf
        if close := _step_within_packets(time, values[:, :3]):
            time = time[np.isfinite(time)]
            firsts = np.flatnonzero(np.diff(time) >= close) + 1
            # A little short, so that time never runs ahead of the stamps for long.
            self._step = 0.98 * np.ptp(time[firsts]) / np.ptp(firsts)

    def __call__(self, time: np.ndarray) -> np.ndarray:
        if not (self._step and len(time)):
            return time
        steps = np.arange(1, len(time) + 1) * self._step
        paced = np.maximum(np.maximum.accumulate(time - steps), self._latest) + steps
        if (paced - time).max() > _LONGEST_PACKET_SECONDS:  # The clock was set back, or is wild.
            paced = time
        self._latest = paced[-1]
        return paced


def _step_within_packets(time: np.ndarray, values: np.ndarray) -> float | None:
    """The step under which two rows are of one packet, if most rows are."""
    known = np.isfinite(time)
    time, values = time[known], values[known]
    if len(time) < 20 or np.mean((steps := np.diff(time)) < 0) > 0.01:
        return None
    lag = min(len(time) // 3, 2000)
    mean_step = float(np.median(time[lag:] - time[:-lag])) / lag
    is_close = abs(steps) < _CLOSE * mean_step
    if is_close.mean() < 0.45 or not MIN_RATE_HZ * 0.9 < 1 / mean_step < MAX_RATE_HZ:
        return None
    edges, gaps = np.flatnonzero(np.r_[True, ~is_close, True]), steps[~is_close]
    sizes, spans = np.diff(edges), time[edges[1:] - 1] - time[edges[:-1]]
    if len(gaps) < 3 or (period := np.median(gaps)) <= 0:
        return None
    is_regular = np.mean(sizes == np.median(sizes)) > 0.7 or period > _LONGEST_JITTER_SECONDS
    is_brief = np.median(np.repeat(spans, sizes)) < _LONGEST_ARRIVAL_SECONDS
    # Rows that repeat, or are of other sensors, are no further samples.
    changes = (abs(np.diff(values, axis=0)) > 0).any(axis=1)
    has_samples = np.count_nonzero(changes & is_close) > len(gaps) / 2
    # Equal stamps on a grid are those of a coarse clock, which tell when the samples were taken.
    is_coarse = not np.median(spans) and np.mean(abs(gaps / period - 1) < 1e-3) > 0.9
    return _CLOSE * mean_step if is_regular and is_brief and has_samples and not is_coarse else None


def _losses(delays: np.ndarray, gaps: np.ndarray, period: float) -> np.ndarray:
    """The packets before which some were lost, or the clock was set."""
    padded = np.pad(delays, (0, _CATCHING_UP), "edge")
    least = sliding_window_view(padded, _CATCHING_UP + 1).min(axis=1)
    stays_late = (np.diff(least) > 0.6 * period) & (np.diff(delays) > 0.5 * period)
    return np.flatnonzero(stays_late | (gaps < 0)) + 1
