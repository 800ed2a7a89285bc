"""From measurements to the table of epochs, which every total is a sum of."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from harlab.errors import HarlabError
from harlab.inference.activities import Activities
from harlab.inference.energy import SLEEP_MET, classes_of
from harlab.inference.epochs import SHORT_EPOCH_SECONDS, enmo_mg
from harlab.inference.measurement import BlockProcessor, Measurement
from harlab.inference.model import Model
from harlab.inference.rest import find_rest
from harlab.inference.sleep_periods import Sleep
from harlab.inference.smoothing import DEFAULT_SMOOTHING
from harlab.inference.spans import Spans, integral
from harlab.inference.streaming import WindowClassifier
from harlab.inference.timeline import Timeline
from harlab.inference.totals import Totals, window_rates
from harlab.recordings.series import Series


@dataclass(frozen=True, eq=False)
class Prediction:
    """The time that counts for one recording, in seconds from its start.

    `timeline` has the windows in which the device was worn, and `cadence` their steps a minute.
    `sleep` is on a clock that recordings may share, and on which this one starts at `offset`.
    """

    measurement: Measurement
    timeline: Timeline
    cadence: np.ndarray
    not_worn: Spans
    unclassified: Spans
    sleep: Sleep
    offset: float

    @cached_property
    def totals(self) -> Totals:
        return self.totals_between(-np.inf, np.inf)

    def totals_between(self, start: float, end: float) -> Totals:
        epoch = self.epoch_columns(np.array([start, end]))
        return Totals.of_epoch({name: sums[0] for name, sums in epoch})

    def epoch_columns(self, edges: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
        """Each quantity's name, and its sum in each epoch between successive `edges`."""
        info, first = self.measurement.info, np.searchsorted(self.timeline.end, edges[0])
        rows = slice(first, np.searchsorted(self.timeline.start, edges[-1]))
        windows = self.timeline[rows]
        starts = windows.end - windows.seconds
        for name, rate in chain(
            window_rates(windows, classes_of(info), self.cadence[rows], Activities(info)),
            ((name, rate[rows]) for name, rate in self.context_rates.items()),
        ):
            yield name, np.diff(integral(starts, windows.end, rate, edges))
        for name, spans in self._span_columns.items():
            yield name, spans.overlap(edges[:-1], edges[1:])

    @cached_property
    def context_rates(self) -> dict[str, np.ndarray]:
        """Like `window_rates`, for the quantities that depend on the rest of the recording."""
        timeline, has_gravity = self.timeline, len(self.measurement.epochs) > 0
        in_period = self.sleep.spans.holds(timeline.middle + self.offset)
        is_sedentary = timeline.intensities == 0
        is_asleep = _is_asleep(timeline, self.sleep, self.offset)
        return {
            "sleep_seconds": is_asleep,
            "sleep_period_seconds": in_period,
            "sleep_sought_seconds": np.full(len(timeline), self.measurement.shows_sleep),
            "waking_sedentary_seconds": is_sedentary & ~is_asleep,
            "daytime_sedentary_seconds": is_sedentary & ~in_period,
            "enmo_mg_seconds": self._enmo_mg(),
            "enmo_seconds": np.full(len(timeline), has_gravity),
        }

    @cached_property
    def _span_columns(self) -> dict[str, Spans]:
        idle, counted = self.measurement.idle, self.timeline.spans | self.not_worn
        return {
            "not_worn_seconds": self.not_worn,
            "unclassified_seconds": self.unclassified,
            "idle_seconds": idle & self.not_worn,
            "all_idle_seconds": idle & (counted | self.unclassified),
        }

    def _enmo_mg(self) -> np.ndarray:
        """Each window's mean ENMO. It is 0 in idle sleep, whatever the last sample was."""
        measured, ends, seconds = self.measurement, self.timeline.end, self.timeline.seconds
        starts, stops = (measured.epochs["number"] + [[0], [1]]) * float(SHORT_EPOCH_SECONDS)
        is_awake = measured.idle.overlap(starts, stops) < 0.99 * SHORT_EPOCH_SECONDS
        levels = enmo_mg(measured.epochs, measured.calibration) * is_awake
        before, after = (integral(starts, stops, levels, each) for each in (ends - seconds, ends))
        return ((after - before) / np.maximum(seconds, 1e-6)).astype(np.float32)


def combine(measurements: list[Measurement], offsets: list[float]) -> list[Prediction]:
    """Decide non-wear and sleep for one person's recordings, which start at `offsets`.

    Where recordings overlap, each second is counted once: a class goes before non-wear, non-wear
    before a gap, and otherwise the first recording given counts.
    """
    wholes = [Spans([0], [each.duration]) for each in measurements]
    not_worn, sleep = find_rest(measurements, offsets)
    taken = Spans()

    def claim(spans: list[Spans]) -> list[Spans]:
        nonlocal taken
        granted = []
        for own, offset in zip(spans, offsets, strict=True):
            granted.append(own - taken.shifted(-offset))
            taken |= own.shifted(offset)
        return granted

    worn = [each.timeline.outside(off) for each, off in zip(measurements, not_worn, strict=True)]
    classified = claim([each.spans for each in worn])
    not_worn = claim([spans & whole for spans, whole in zip(not_worn, wholes, strict=True)])
    unclassified = claim(wholes)
    predictions = []
    for n, (measured, timeline) in enumerate(zip(measurements, worn, strict=True)):
        cadence = measured.cadence.of_windows(timeline, measured.info)
        seconds = classified[n].overlap(timeline.end - timeline.seconds, timeline.end)
        timeline = replace(timeline, seconds=seconds.round(6))
        sleeps = _is_asleep(timeline, sleep, offsets[n]) & (timeline.intensities == 0)
        timeline = replace(timeline, met=np.where(sleeps, SLEEP_MET, timeline.met))
        predictions.append(
            Prediction(measured, timeline, cadence, not_worn[n], unclassified[n], sleep, offsets[n])
        )
    return predictions


def _is_asleep(timeline: Timeline, sleep: Sleep, offset: float) -> np.ndarray:
    """Only sedentary windows are asleep, or any if the model has no METs."""
    return sleep.asleep.holds(timeline.middle + offset) & (timeline.intensities <= 0)


def predict(
    time: np.ndarray, values: np.ndarray, model: Model, smoothing: str = DEFAULT_SMOOTHING
) -> Prediction:
    """What `harlab predict` reports for these samples, on a clock that starts at the first."""
    if not (len(time) and (np.diff(time) > 0).all() and np.isfinite(values).all()):
        raise HarlabError("a recording needs finite samples at rising times")
    processor = BlockProcessor(model.info, True, WindowClassifier(model, smoothing))
    processor.push(Series(time - time[0], values.astype(np.float32, copy=False)))
    return combine([processor.measurement()], [0])[0]
