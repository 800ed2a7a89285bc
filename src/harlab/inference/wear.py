"""Detect non-wear, idle sleep and stuck axes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from harlab.inference.spans import Spans, filled_bins, runs_of
from harlab.recordings.series import Series
from harlab.signals import gapless_runs

# The defaults of actipy's `flag_nonwear`.
EPOCH_SECONDS = 10
STILL_G = 0.015
NOT_WORN_SECONDS = 90 * 60
# What the device lies on may hum. That is under this, and unlike a body's stirring it is steady: at
# most so many times the least deviation in the half minute before it, or in the one after.
HUM_G, _HUM_RATIO, _HUM_EPOCHS = 0.06, 1.5, 3
# Stillness continues through a gap this long, if the device's orientation is unchanged.
BRIDGED_SECONDS = 10 * 60
SAME_ORIENTATION_G = 0.05
# Skin is warmer than this. A worn device may be colder for a while, and for hours if it moves, as
# on a walk in winter.
SKIN_CELSIUS, CHILL_SECONDS, OUTDOORS_SECONDS = 28, 30 * 60, 4 * 3600
# Faster samples are averaged first, because a sensor's noise grows with its rate.
_AVERAGED_TO_HZ = 40
_EPOCHS_AT_ONCE = 360

# A sensor finer than this shows noise even at rest, so minutes of equal rows are idle sleep.
_FINE_G = 0.005
_COARSEST_G = 0.1
_IDLE_SECONDS = 5 * 60
_KNOWN_IDLE_SECONDS = 10
# Whether a moment is idle or stuck depends only on the samples this near to it.
CONTEXT_SECONDS = _IDLE_SECONDS + EPOCH_SECONDS
# No movement sustains such an acceleration: the clipped peaks of a run last under a second.
_PINNED_G, _PINNED_SECONDS = 1.5, 3
# A working axis does not keep its value while another varies this much.
_MOVING_G, _FROZEN_SECONDS = 0.1, 10
_LEAST_CHANGES = 50
_MAX_GAP_SECONDS = 1.0

_MOTION = [("is_still", "?"), ("mean", "3f8"), ("deviation", "f4")]
_EPOCH = np.dtype([("start", "f8"), ("end", "f8"), *_MOTION, ("celsius", "f4")])


@dataclass(frozen=True, eq=False)
class Wear:
    """The evidence for non-wear and faults. `Wear()` is a device that was worn and working."""

    epochs: np.ndarray = field(default_factory=lambda: np.empty(0, _EPOCH))
    idle: Spans = field(default_factory=Spans)
    stuck: Spans = field(default_factory=Spans)

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """Join parts that follow one another on one clock."""
        idle = Spans.of(span for part in parts for span in part.idle)
        stuck = Spans.of(span for part in parts for span in part.stuck)
        return cls(np.concatenate([part.epochs for part in parts]), idle, stuck)

    def shifted(self, seconds: float) -> Self:
        epochs = self.epochs.copy()
        epochs["start"] += seconds
        epochs["end"] += seconds
        return type(self)(epochs, self.idle.shifted(seconds), self.stuck.shifted(seconds))

    @cached_property
    def not_worn(self) -> Spans:
        """The spans of long stillness. Idle sleep counts as stillness."""
        before, after = self.epochs[:-1], self.epochs[1:]
        is_still = self.epochs["is_still"] | _hums(self.epochs["deviation"])
        continues = (
            (is_still[:-1] & is_still[1:])
            & (after["start"] - before["end"] <= BRIDGED_SECONDS)
            & (abs(after["mean"] - before["mean"]) < SAME_ORIENTATION_G).all(axis=1)
        )
        first, last = runs_of(continues)
        still = Spans(self.epochs["start"][first], self.epochs["end"][last])
        still, idle = (each.longer_than(NOT_WORN_SECONDS) for each in (still, self.idle))
        return (still - self.stuck) | idle

    @cached_property
    def cold(self) -> Spans:
        """The spans in which a skin thermometer shows that the device was off the body."""
        spells, celsius = [], self.epochs["celsius"]
        was_worn = (celsius >= SKIN_CELSIUS).any()
        for own in (self.epochs[rows] for rows in map(slice, *runs_of(celsius < SKIN_CELSIUS))):
            longest = CHILL_SECONDS if own["is_still"].mean() > 0.5 else OUTDOORS_SECONDS
            if not was_worn or own["end"][-1] - own["start"][0] > longest:
                spells.append((own["start"][0], own["end"][-1]))
        return Spans.of(spells)


def _hums(deviations: np.ndarray) -> np.ndarray:
    least = sliding_window_view(np.pad(deviations, _HUM_EPOCHS), _HUM_EPOCHS).min(axis=1)
    beside = np.maximum(least[: len(deviations)], least[_HUM_EPOCHS + 1 :])
    return (deviations < HUM_G) & (deviations < _HUM_RATIO * beside)


def idle_and_stuck(
    series: Series, resolution: float, repeats_when_idle: bool
) -> tuple[Spans, Spans]:
    """The spans in which the device repeated one row, and those in which an axis was stuck."""
    time, axes, step = series.time, series.values[:, :3].T, _sample_interval(series)
    repeats, idle = [axis[1:] == axis[:-1] for axis in axes], Spans()

    def spans(runs: Iterator[slice]) -> Spans:
        return Spans.of((time[run.start], time[run.stop - 1] + step) for run in runs)

    if repeats_when_idle or resolution < _FINE_G:
        least = _KNOWN_IDLE_SECONDS if repeats_when_idle else _IDLE_SECONDS
        idle = spans(_runs(repeats[0] & repeats[1] & repeats[2], time, least))
    return idle, spans(_stuck_runs(time, axes, repeats)) - idle


def resolution_of(series: Series) -> float:
    """The smallest step between two of the sensor's values, in g."""
    steps = np.diff(np.sort(series.values[:: len(series) // 20_000 + 1, :3].T))
    return float(steps.min(where=steps > 1e-6, initial=_COARSEST_G))


def wear_epochs(series: Series, resolution: float) -> np.ndarray:
    """A record for each 10 s: the mean acceleration, and the largest standard deviation."""
    if len(series) < 2:
        return np.empty(0, _EPOCH)
    time, axes, step = series.time, series.values[:, :3].T, _sample_interval(series)
    group = max(int(1.01 / step / _AVERAGED_TO_HZ), 1)
    # A coarse sensor at rest flickers between two values.
    tolerance = max(STILL_G, 0.55 * resolution)
    _, firsts = filled_bins(time, time[0], EPOCH_SECONDS)
    stops = np.r_[firsts[1:], len(time)]
    is_filled = stops // group > firsts // group
    firsts, stops = firsts[is_filled], stops[is_filled]
    epochs = np.empty(len(firsts), _EPOCH)
    epochs["start"], epochs["end"], epochs["celsius"] = time[firsts], time[stops - 1] + step, np.nan
    bounds = np.r_[firsts, len(time)] // group
    for first in range(0, len(epochs), _EPOCHS_AT_ONCE):
        edges = bounds[first : first + _EPOCHS_AT_ONCE + 1]
        block = axes[:, edges[0] * group : edges[-1] * group]
        averaged = np.zeros((3, edges[-1] - edges[0]))
        for offset in range(group):
            averaged += block[:, offset::group] / group
        mean, mean_square = (
            np.add.reduceat(each, edges[:-1] - edges[0], axis=1) / np.diff(edges)
            for each in (averaged, averaged**2)
        )
        rows = epochs[first : first + _EPOCHS_AT_ONCE]
        deviation = np.sqrt((mean_square - mean**2).max(axis=0).clip(0))
        rows["mean"], rows["deviation"], rows["is_still"] = mean.T, deviation, deviation < tolerance
    return epochs


def _sample_interval(series: Series) -> float:
    """The median step over the whole block, as a phone's first seconds may have another rate."""
    rows = np.arange(1, len(series), len(series) // 1000 + 1)
    return float(np.median(series.time[rows] - series.time[rows - 1])) if len(rows) else 0


def _stuck_runs(time: np.ndarray, axes: np.ndarray, repeats: list[np.ndarray]) -> Iterator[slice]:
    for axis, is_repeat in zip(axes, repeats, strict=True):
        for is_pinned in (axis > _PINNED_G, axis < -_PINNED_G):
            yield from _runs(is_pinned[1:] & is_pinned[:-1], time, _PINNED_SECONDS)
        # An axis that never varies was left out of the file, which is no fault of the sensor.
        if len(is_repeat) - np.count_nonzero(is_repeat) >= _LEAST_CHANGES:
            for run in _runs(is_repeat, time, _FROZEN_SECONDS):
                if axes[:, run].std(axis=1).max() > _MOVING_G:
                    yield run


def _runs(continues: np.ndarray, time: np.ndarray, least_seconds: float) -> Iterator[slice]:
    """The long gapless runs, where `continues` says whether each sample's run includes the next."""
    firsts, lasts = runs_of(continues)
    is_long = time[lasts] - time[firsts] >= least_seconds
    for first, last in zip(firsts[is_long], lasts[is_long], strict=True):
        for part in gapless_runs(time[first : last + 1], _MAX_GAP_SECONDS):
            if time[first + part.stop - 1] - time[first + part.start] >= least_seconds:
                yield slice(first + part.start, first + part.stop)
