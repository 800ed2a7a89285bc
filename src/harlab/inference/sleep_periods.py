"""Find the main sleep period of each day. It may lie at any time of day.

Rest follows van Hees and others (2018). The tests for a sleeper, and all limits, are our own.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from harlab.inference import sleep
from harlab.inference.epochs import SHORT_EPOCH_SECONDS
from harlab.inference.sleep import EPOCH_SECONDS
from harlab.inference.spans import Spans, runs_of
from harlab.recordings.zones import DAY

HOUR = 3600
TURN_DEGREES, LEAST_INACTIVE_SECONDS = 5, 300
# Rest is where the median turn is small. The published limits are under a coarse sensor's flicker.
_REST_DEGREES, _REST_MINUTES = 1.5, 5
# A block of rest goes on through a stir. Blocks with sleep are joined across a break, or across a
# long break if both are longer than that.
_STIR_SECONDS, _LEAST_BLOCK_SECONDS, _SURE_BLOCK_SECONDS = 480, HOUR / 2, HOUR
_BREAK_SECONDS, _LONG_BREAK_SECONDS = HOUR, 2 * HOUR
LEAST_PERIOD_SECONDS, _SURE_PERIOD_SECONDS, MOST_PERIOD_SECONDS = 3 * HOUR, 5 * HOUR, 14 * HOUR
# A period that the recording's start or end cuts may be shorter, in a recording of 8 h or more.
_LEAST_CUT_SECONDS, _LEAST_DAY_SECONDS = HOUR, 8 * HOUR
_APART_SECONDS, _EDGE_SECONDS = 14 * HOUR, 600
_LEAST_ASLEEP_SHARE = 0.25
# A short or restless period may be a quiet afternoon. It counts if a whole day around it was worn;
# otherwise it must lie at night, or without a clock leave few other hours.
_SOUND_SHARE, _WHOLE_DAY_SECONDS, _FEW_SECONDS, _NIGHT_HOURS = 2 / 3, 17 * HOUR, 6 * HOUR, (21, 9)
# No sleeper lies wholly still for longer, nor for over the second at either end of the night.
LONGEST_STILL_SECONDS, _LONGEST_STILL_END_SECONDS = 3.5 * HOUR, 2 * HOUR
# A device that is put down returns to one pose, on its face or its back. A sleeper does not.
_POSE_DEGREES, _MOST_IN_ONE_POSE, _COMPARED_POSES = 3, 0.9, 300


@dataclass(frozen=True)
class Period:
    """From sleep onset to waking. It is whole if the device recorded on both sides of it.

    `day` counts from that of `Sleep.usual_onset`.
    """

    start: float
    end: float
    is_whole: bool
    asleep: Spans
    day: int = 0


@dataclass(frozen=True, eq=False)
class Sleep:
    """The main periods. `usual_onset` is the person's mean time of onset, on the first's day."""

    periods: list[Period] = field(default_factory=list)
    usual_onset: float = 0

    @cached_property
    def spans(self) -> Spans:
        return Spans.of((each.start, each.end) for each in self.periods)

    @cached_property
    def asleep(self) -> Spans:
        return Spans.of(span for each in self.periods for span in each.asleep)


@dataclass
class Postures:
    """The mean acceleration of each 5 s from `start`, which is NaN where it is unknown."""

    start: float
    means: np.ndarray

    def __post_init__(self) -> None:
        self._turns = turns = sleep.turns_of(self.means)
        self._middles = self.start + (np.arange(len(turns)) + 0.5) * EPOCH_SECONDS
        self._probabilities = sleep.sleep_probabilities(turns)
        window = np.ones(_REST_MINUTES * 60 // EPOCH_SECONDS + 1)
        self._rest = self._spans(sleep.averaged((turns < _REST_DEGREES).mean(1), window, 0.5) > 0.5)
        self._known = self._spans(~np.isnan(turns).all(axis=1))

    def periods(self, still: Spans, midnight: float | None) -> Iterator[Period]:
        """Every period with a sleeper in it. `still` is the stillness long enough for non-wear."""
        off = self._taken_off(still)
        likely = self._spans(self._probabilities > sleep.LEAST_THRESHOLD) - off
        # The model's averages blur a night's ends, so sustained inactivity marks them too.
        inactive = self._spans(self._turns.max(axis=1) <= TURN_DEGREES)
        quiet = (likely | inactive.longer_than(LEAST_INACTIVE_SECONDS)) - off
        for block in _nights_in(self._rest - off, likely):
            own = quiet & block
            period = self._period(float(own.starts[0]), float(own.ends[-1]), off)
            has_sleeper = self._has_sleeper(period) and (own & still).seconds < own.seconds / 2
            if has_sleeper and self._is_night(period, midnight):
                yield period

    def _spans(self, is_set: np.ndarray) -> Spans:
        return Spans(*(self.start + each * EPOCH_SECONDS for each in runs_of(is_set)))

    def _taken_off(self, still: Spans) -> Spans:
        """The stillness that the wearer was up before and after, or that is long at either end."""
        sides = sum(
            self._rest.overlap(first, first + _EDGE_SECONDS) > 0.7 * _EDGE_SECONDS
            for first in (still.starts - _EDGE_SECONDS, still.ends)
        )
        return still[sides <= (still.ends - still.starts > _LONGEST_STILL_END_SECONDS)]

    def _period(self, first: float, last: float, off: Spans) -> Period:
        edges = np.array([[first - _EDGE_SECONDS, last], [first, last + _EDGE_SECONDS]])
        is_whole = bool((self._known.overlap(*edges) > 0.9 * _EDGE_SECONDS).all())
        inside = (Spans([first], [last]) & self._known - off).holds(self._middles)
        threshold = sleep.threshold_of(self._probabilities[inside])
        return Period(
            first, last, is_whole, self._spans(inside & (self._probabilities > threshold))
        )

    def _is_night(self, period: Period, midnight: float | None) -> bool:
        length, middle = period.end - period.start, (period.start + period.end) / 2
        worn = (self._known & Spans([middle - _APART_SECONDS], [middle + _APART_SECONDS])).seconds
        is_sound = length > _SURE_PERIOD_SECONDS and period.asleep.seconds > _SOUND_SHARE * length
        if is_sound or worn > _WHOLE_DAY_SECONDS:
            return True
        if midnight is None:
            return worn - length < _FEW_SECONDS
        return not _NIGHT_HOURS[1] < (middle - midnight) % DAY / HOUR < _NIGHT_HOURS[0]

    def _has_sleeper(self, period: Period) -> bool:
        length, known = period.end - period.start, self._known
        is_cut = min(period.start - self.start, known.ends[-1] - period.end) < _EDGE_SECONDS
        may_be_short = is_cut and known.seconds > _LEAST_DAY_SECONDS
        least = _LEAST_CUT_SECONDS if may_be_short else LEAST_PERIOD_SECONDS
        if length < least or period.asleep.seconds < _LEAST_ASLEEP_SHARE * length:
            return False
        moments = self._middles[period.asleep.holds(self._middles)]
        rows = ((moments - self.start) / SHORT_EPOCH_SECONDS).astype(int)
        poses = sleep.directions_of(self.means.take(rows, axis=0, mode="clip"))
        poses = poses[:: len(poses) // _COMPARED_POSES + 1]
        is_same = abs(poses @ poses.T) > np.cos(np.radians(_POSE_DEGREES))
        return bool(is_same.mean(axis=1).max() < _MOST_IN_ONE_POSE)


def main_sleep(periods: list[Period], still: Spans) -> Sleep:
    """The period with most sleep in each day. A night's length of non-wear may hide that one."""
    off = still.longer_than(_SURE_PERIOD_SECONDS) - still.longer_than(_APART_SECONDS)
    main: list[Period] = []
    for period in sorted(periods, key=lambda each: -each.asleep.seconds):
        middles = [(each.start + each.end) / 2 for each in main]
        if period.end - period.start < _SURE_PERIOD_SECONDS:
            middles += ((off.starts + off.ends) / 2).tolist()
        if all(abs(each - (period.start + period.end) / 2) > _APART_SECONDS for each in middles):
            main.append(period)
    if not main:
        return Sleep()
    # A day is the 24 hours around the usual onset, so that no habit lies on its boundary.
    onsets = np.array([each.start for each in main])
    mean = np.exp(2j * np.pi * (onsets - onsets.min()) / DAY).sum()
    usual = float(onsets.min() + np.angle(mean) / (2 * np.pi) * DAY)
    by_day = {round((each.start - usual) / DAY): each for each in reversed(main)}
    return Sleep([replace(by_day[day], day=day) for day in sorted(by_day)], usual)


def _nights_in(rest: Spans, likely: Spans) -> Iterator[Spans]:
    """Blocks of rest with sleep in them, joined across breaks as far as a night can last."""
    blocks = _touching(_bridged(rest, _STIR_SECONDS, _STIR_SECONDS), likely)
    # A seat by day gives short blocks, so those count only where long ones make no night.
    sure = _joined(blocks.longer_than(_SURE_BLOCK_SECONDS)).longer_than(_SURE_PERIOD_SECONDS)
    restless = _joined(blocks.longer_than(_LEAST_BLOCK_SECONDS))
    for start, end in sure | (restless - _touching(restless, sure)):
        night = Spans([start], [end])
        # Too long a spell is parted at its breaks, and then at its stirs.
        for parts in (blocks, rest):
            too_long = night.longer_than(MOST_PERIOD_SECONDS)
            night = (night - too_long) | _touching(parts & too_long, likely)
        yield from (Spans([a], [b]) for a, b in night - night.longer_than(MOST_PERIOD_SECONDS))


def _touching(blocks: Spans, others: Spans) -> Spans:
    return blocks[others.overlap(blocks.starts, blocks.ends) > 0]


def _joined(blocks: Spans) -> Spans:
    blocks = _bridged(blocks, _BREAK_SECONDS, _BREAK_SECONDS)
    return _bridged(blocks, _BREAK_SECONDS, _LONG_BREAK_SECONDS)


def _bridged(blocks: Spans, always: float, longest: float) -> Spans:
    lengths, gaps = blocks.ends - blocks.starts, blocks.starts[1:] - blocks.ends[:-1]
    is_brief = gaps < np.clip(np.minimum(lengths[:-1], lengths[1:]), always, longest)
    return blocks | Spans(blocks.ends[:-1][is_brief], blocks.starts[1:][is_brief])
