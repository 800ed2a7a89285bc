"""Detect the main sleep period of each 24 hours, and sleep within it, from changes of angle.

The period follows van Hees and others (2018). A turn is their change of angle (2015), but about any
axis, so that it does not matter how the device is worn. No time of day is assumed.
"""

from dataclasses import dataclass, field

import numpy as np

from harlab.inference.epochs import SHORT_EPOCH_SECONDS
from harlab.inference.spans import Spans, runs_of

EPOCH_SECONDS = 30
HOUR = 3600
_PER_EPOCH = EPOCH_SECONDS // SHORT_EPOCH_SECONDS
TURN_DEGREES, LEAST_INACTIVE_SECONDS = 5, 300
# The share of turns is averaged with Gaussians of these widths in minutes. Gaps count as restless.
_WIDTHS, _UNKNOWN_SHARE, _LEAST_SHARE = (1, 5, 20), 0.3, 0.01
# A logistic model of the log shares, which the sleep study fits on its development set.
WEIGHTS, BIAS = (-0.07, -0.55, -0.6), -2.99
_THRESHOLD = 0.55

# Rest is where the median turn is small. The published limits are under a coarse sensor's flicker.
_REST_DEGREES, _REST_MINUTES = 1.5, 5
_LEAST_BLOCK_SECONDS, _BREAK_SECONDS = HOUR / 2, HOUR
# A longer break is bridged between two blocks that are both longer than it.
_LONG_BREAK_SECONDS = 2 * HOUR
_LEAST_PERIOD_SECONDS, _SURE_PERIOD_SECONDS = 3 * HOUR, 5 * HOUR
# A period that the recording's start or end cuts may be shorter, in a recording of 8 h or more.
_LEAST_CUT_SECONDS, _LEAST_DAY_SECONDS = HOUR, 8 * HOUR
_APART_SECONDS = 14 * HOUR
# No sleeper lies wholly still for longer.
LONGEST_STILL_SECONDS = 3.5 * HOUR
_EDGE_SECONDS = 600


@dataclass(frozen=True)
class Period:
    """From sleep onset to waking. It is whole if the device recorded on both sides of it."""

    start: float
    end: float
    is_whole: bool


@dataclass(frozen=True, eq=False)
class Sleep:
    periods: list[Period] = field(default_factory=list)
    asleep: Spans = field(default_factory=Spans)

    @property
    def spans(self) -> Spans:
        return Spans.of((each.start, each.end) for each in self.periods)


def turns_of(means: np.ndarray) -> np.ndarray:
    """The degrees between successive mean accelerations, six to each 30 s; NaN if unknown."""
    with np.errstate(invalid="ignore"):
        directions = means / np.linalg.norm(means, axis=1, keepdims=True)
    turns = np.degrees(np.linalg.norm(np.diff(directions, axis=0, prepend=directions[:1]), axis=1))
    return np.pad(turns, (0, -len(turns) % _PER_EPOCH), constant_values=np.nan).reshape(
        -1, _PER_EPOCH
    )


def features_of(turns: np.ndarray) -> np.ndarray:
    """The inputs of the logistic model for each 30 s: the log share of turns at each width."""
    shares = np.where(np.isnan(turns), _UNKNOWN_SHARE, turns > TURN_DEGREES).mean(axis=1)
    kernels = (np.exp(-0.5 * np.linspace(-4, 4, 16 * width + 1) ** 2) for width in _WIDTHS)
    averages = [_averaged(shares, kernel, _UNKNOWN_SHARE) for kernel in kernels]
    return np.log(np.column_stack(averages) + _LEAST_SHARE)


def find_sleep(start: float, means: np.ndarray, still: Spans) -> Sleep:
    """Find sleep in the mean acceleration of each 5 s from `start`, which is NaN where unknown.

    `still` is the stillness that is long enough for non-wear. Some of it may be sleep.
    """
    turns = turns_of(means)
    is_known = ~np.isnan(turns).all(axis=1)
    if not is_known.any():
        return Sleep()

    def spans(is_set: np.ndarray) -> Spans:
        return Spans(*(start + each * EPOCH_SECONDS for each in runs_of(is_set)))

    logits = features_of(turns) @ WEIGHTS + BIAS
    asleep = spans(is_known & (logits > np.log(_THRESHOLD / (1 - _THRESHOLD))))
    # The model's averages blur a night's ends, so sustained inactivity marks them too.
    inactive = spans(turns.max(axis=1) <= TURN_DEGREES).longer_than(LEAST_INACTIVE_SECONDS)
    known, periods = spans(is_known), []
    for block in _bridged(spans(_is_rest(turns)).longer_than(_LEAST_BLOCK_SECONDS)):
        if not asleep & block:
            continue
        own = (asleep | inactive) & block
        first, last = float(own.starts[0]), float(own.ends[-1])
        edges = np.array([[first - _EDGE_SECONDS, last], [first, last + _EDGE_SECONDS]])
        is_whole = bool((known.overlap(*edges) > 0.9 * _EDGE_SECONDS).all())
        is_cut = first < start + _EDGE_SECONDS or last > known.ends[-1] - _EDGE_SECONDS
        may_be_short = is_cut and known.seconds > _LEAST_DAY_SECONDS
        least = _LEAST_CUT_SECONDS if may_be_short else _LEAST_PERIOD_SECONDS
        if last - first >= least and (own & still).seconds < own.seconds / 2:
            periods.append(Period(first, last, is_whole))
    main = Sleep(_main_periods(periods, still))
    return Sleep(main.periods, asleep & main.spans)


def _averaged(values: np.ndarray, weights: np.ndarray, outside: float) -> np.ndarray:
    padded = np.pad(values, len(weights) // 2, constant_values=outside)
    return np.convolve(padded, weights / weights.sum(), "valid")


def _is_rest(turns: np.ndarray) -> np.ndarray:
    window = np.ones(_REST_MINUTES * 60 // EPOCH_SECONDS + 1)
    return _averaged((turns < _REST_DEGREES).mean(axis=1), window, 0.5) > 0.5


def _bridged(blocks: Spans) -> list[Spans]:
    for longest in (_BREAK_SECONDS, _LONG_BREAK_SECONDS):
        lengths, gaps = blocks.ends - blocks.starts, blocks.starts[1:] - blocks.ends[:-1]
        is_brief = gaps < np.clip(np.minimum(lengths[:-1], lengths[1:]), _BREAK_SECONDS, longest)
        blocks |= Spans(blocks.ends[:-1][is_brief], blocks.starts[1:][is_brief])
    return [Spans([start], [end]) for start, end in blocks]


def _main_periods(periods: list[Period], still: Spans) -> list[Period]:
    """The longest periods, without naps. A night's length of non-wear may hide a main period."""
    off = still.longer_than(_SURE_PERIOD_SECONDS) - still.longer_than(_APART_SECONDS)
    main: list[Period] = []
    for period in sorted(periods, key=lambda each: each.start - each.end):
        middles = [(each.start + each.end) / 2 for each in main]
        if period.end - period.start < _SURE_PERIOD_SECONDS:
            middles += ((off.starts + off.ends) / 2).tolist()
        if all(abs(each - (period.start + period.end) / 2) > _APART_SECONDS for each in middles):
            main.append(period)
    return sorted(main, key=lambda each: each.start)
