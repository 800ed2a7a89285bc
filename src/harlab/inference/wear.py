"""Find the time in which a device was not worn, slept, or had an axis stuck."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from harlab.inference.spans import Spans, runs_of
from harlab.inference.timeline import Timeline
from harlab.signals import stretches

# The defaults of actipy's `flag_nonwear`.
EPOCH_SECONDS = 10
STILL_G = 0.015
NOT_WORN_SECONDS = 90 * 60
# Stillness goes on through a gap this long, if the device lies as it did before.
BRIDGED_SECONDS = 10 * 60
_SAME_POSE_G = 0.05
# Faster samples are averaged first, because a sensor's noise grows with its rate.
_AVERAGED_TO_HZ = 40
_EPOCHS_AT_ONCE = 360

# A sensor finer than this shows noise even at rest, so it repeats no row for minutes.
_FINE_G = 0.005
_COARSEST_G = 0.1
_IDLE_SECONDS = 5 * 60
_KNOWN_IDLE_SECONDS = 10
# No sample farther away has a say in whether a moment is idle or stuck.
REACH_SECONDS = _IDLE_SECONDS + EPOCH_SECONDS
# No body keeps up such an acceleration, and the peaks that a run clips last under a second.
_PINNED_G, _PINNED_SECONDS = 1.5, 3
# One axis cannot keep its value while another moves so much.
_MOVING_G, _FROZEN_SECONDS = 0.1, 10
_LEAST_CHANGES = 50
_MAX_GAP_SECONDS = 1.0
_TOUCHING_SECONDS = 0.05

_EPOCH = np.dtype(
    [("start", float), ("end", float), ("is_still", bool), ("pose", float, 3), ("spread", "f4")]
)


@dataclass(frozen=True, eq=False)
class Wear:
    """What samples show of their device. `Wear()` is one that was worn and sound throughout."""

    epochs: np.ndarray = field(default_factory=lambda: np.empty(0, _EPOCH))
    idle: Spans = field(default_factory=Spans)
    stuck: Spans = field(default_factory=Spans)

    @classmethod
    def of(
        cls,
        time: np.ndarray,
        values: np.ndarray,
        idle: Sequence[tuple[float, float]] = (),
        is_known_to_sleep: bool = False,
    ) -> Self:
        """From rising times, rows of acceleration in g, and any sleep that the device reports."""
        slept = Spans(*zip(*idle, strict=True))
        if len(time) < 2:
            return cls(idle=slept)
        axes = values[:, :3].T
        step, resolution = float(np.median(np.diff(time[:1000]))), _resolution(axes)
        repeats = [axis[1:] == axis[:-1] for axis in axes]

        def spans(runs: Iterator[slice]) -> Spans:
            ends = [(time[run.start], time[run.stop - 1] + step) for run in runs]
            return Spans(*zip(*ends, strict=True))

        if is_known_to_sleep or resolution < _FINE_G:
            least = _KNOWN_IDLE_SECONDS if is_known_to_sleep else _IDLE_SECONDS
            slept |= spans(_runs(repeats[0] & repeats[1] & repeats[2], time, least))
        epochs = _epochs(time, axes, step, resolution)
        return cls(epochs, slept, spans(_stuck_runs(time, axes, repeats)) - slept)

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """Of recordings that follow one another on one clock."""
        idle = stuck = Spans()
        for part in parts:
            idle, stuck = idle | part.idle, stuck | part.stuck
        return cls(np.concatenate([part.epochs for part in parts]), idle, stuck)

    def shifted(self, seconds: float) -> Self:
        epochs = self.epochs.copy()
        epochs["start"] += seconds
        epochs["end"] += seconds
        return type(self)(epochs, self.idle.shifted(seconds), self.stuck.shifted(seconds))

    def since(self, moment: float) -> Self:
        later = Spans([moment], [np.inf])
        epochs = self.epochs[self.epochs["end"] > moment]
        return type(self)(epochs, self.idle & later, self.stuck & later)

    def between(self, start: float, end: float) -> Self:
        period, middles = Spans([start], [end]), (self.epochs["start"] + self.epochs["end"]) / 2
        epochs = self.epochs[(middles >= start) & (middles < end)]
        return type(self)(epochs, self.idle & period, self.stuck & period)

    @property
    def not_worn(self) -> Spans:
        """Long stillness. A device in idle sleep has kept its last pose, and so is still."""
        before, after = self.epochs[:-1], self.epochs[1:]
        goes_on = (
            (before["is_still"] & after["is_still"])
            & (after["start"] - before["end"] <= BRIDGED_SECONDS)
            & (abs(after["pose"] - before["pose"]) < _SAME_POSE_G).all(axis=1)
        )
        first, last = runs_of(goes_on)
        still = Spans(self.epochs["start"][first], self.epochs["end"][last])
        still, idle = (each.longer_than(NOT_WORN_SECONDS) for each in (still, self.idle))
        return (still - self.stuck) | idle


def clear_of(spans: Spans, timeline: Timeline) -> np.ndarray:
    """Which windows hold none of these moments."""
    return spans.overlap(timeline.start, timeline.end) < _TOUCHING_SECONDS


def _resolution(axes: np.ndarray) -> float:
    """The smallest step between two of the sensor's values, in g."""
    some = np.sort(axes[:, :: axes.shape[1] // 20_000 + 1])
    steps = np.diff(some)
    return float(steps.min(where=steps > 1e-6, initial=_COARSEST_G))


def _epochs(time: np.ndarray, axes: np.ndarray, step: float, resolution: float) -> np.ndarray:
    group = max(int(1.01 / step / _AVERAGED_TO_HZ), 1)
    # A coarse sensor at rest flickers between two values.
    tolerance = max(STILL_G, 0.55 * resolution)
    firsts = np.searchsorted(time, np.arange(time[0], time[-1] + step, EPOCH_SECONDS))
    stops = np.r_[firsts[1:], len(time)]
    is_filled = stops // group > firsts // group
    firsts, stops = firsts[is_filled], stops[is_filled]
    epochs = np.empty(len(firsts), _EPOCH)
    epochs["start"], epochs["end"] = time[firsts], time[stops - 1] + step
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
        spread = np.sqrt((mean_square - mean**2).max(axis=0).clip(0))
        rows["pose"], rows["spread"], rows["is_still"] = mean.T, spread, spread < tolerance
    return epochs


def _stuck_runs(time: np.ndarray, axes: np.ndarray, repeats: list[np.ndarray]) -> Iterator[slice]:
    for axis, is_repeat in zip(axes, repeats, strict=True):
        for is_pinned in (axis > _PINNED_G, axis < -_PINNED_G):
            yield from _runs(is_pinned[1:] & is_pinned[:-1], time, _PINNED_SECONDS)
        # An axis that never varies was left out of the file, which is no fault of the sensor.
        if len(is_repeat) - np.count_nonzero(is_repeat) >= _LEAST_CHANGES:
            for run in _runs(is_repeat, time, _FROZEN_SECONDS):
                if axes[:, run].std(axis=1).max() > _MOVING_G:
                    yield run


def _runs(goes_on: np.ndarray, time: np.ndarray, least_seconds: float) -> Iterator[slice]:
    """The long and gapless runs of samples, given whether each sample's run takes in the next."""
    firsts, lasts = runs_of(goes_on)
    is_long = time[lasts] - time[firsts] >= least_seconds
    for first, last in zip(firsts[is_long], lasts[is_long], strict=True):
        for part in stretches(time[first : last + 1], _MAX_GAP_SECONDS):
            if time[first + part.stop - 1] - time[first + part.start] >= least_seconds:
                yield slice(first + part.start, first + part.stop)


def constants() -> dict[str, float]:
    """For the app, which does the same arithmetic."""
    return {
        "epoch_seconds": EPOCH_SECONDS,
        "still_g": STILL_G,
        "same_pose_g": _SAME_POSE_G,
        "bridged_seconds": BRIDGED_SECONDS,
        "not_worn_seconds": NOT_WORN_SECONDS,
    }
