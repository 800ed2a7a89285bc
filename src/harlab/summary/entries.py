"""Share out the time of recordings on one clock, so that every second is counted once."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property, partial
from typing import Any

import numpy as np

from harlab.inference import Timeline, Totals
from harlab.inference.energy import MOST_SEDENTARY_MET, classes_between
from harlab.inference.sleep import Sleep
from harlab.inference.slots import SLOT_SECONDS, enmo_mg
from harlab.inference.spans import Spans, accrued
from harlab.inference.wear import clear_of
from harlab.recordings import Findings, Recording
from harlab.runtime import ModelInfo
from harlab.summary.measurement import Measurement
from harlab.summary.rest import find_rest

_LEAST_NOTED_SECONDS = 0.05


@dataclass(frozen=True, eq=False)
class Entry:
    """The time that counts for one recording, in seconds from its start."""

    measured: Measurement
    info: ModelInfo
    timeline: Timeline
    cadence: np.ndarray
    not_worn: Spans
    unclassified: Spans
    # How much of its time is counted for other recordings.
    repeated_seconds: float
    # Its start as Unix time, and on the clock of `sleep`, which it may share with other entries.
    unix_start: float
    offset: float
    sleep: Sleep

    @property
    def recording(self) -> Recording:
        return self.measured.recording

    @property
    def totals(self) -> Totals:
        return self.totals_between(-np.inf, np.inf)

    @cached_property
    def rates(self) -> dict[str, np.ndarray]:
        """For some fields of `Totals`, how much each window adds for each of its seconds."""
        timeline, info = self.timeline, self.info
        middles = timeline.end - timeline.seconds / 2 + self.offset
        is_sedentary = np.array(classes_between(info, 0, MOST_SEDENTARY_MET))[timeline.labels]
        in_period = self.sleep.spans.holds(middles)
        is_asleep = self.sleep.asleep.holds(middles) & (is_sedentary | (not info.met_values))
        return {
            "sleep_seconds": is_asleep,
            "sleep_period_seconds": in_period,
            "waking_sedentary_seconds": is_sedentary & ~is_asleep,
            "daytime_sedentary_seconds": is_sedentary & ~in_period,
            "enmo_mg_seconds": self._enmo_mg(),
            "enmo_seconds": np.full(len(timeline), len(self.measured.slots) > 0),
        }

    @cached_property
    def _counted(self) -> Spans:
        classified = Spans(self.timeline.end - self.timeline.seconds, self.timeline.end)
        return classified | self.not_worn | self.unclassified

    def _enmo_mg(self) -> np.ndarray:
        """An idle device feels nothing but gravity, whatever its last sample was."""
        measured, ends, seconds = self.measured, self.timeline.end, self.timeline.seconds
        starts, stops = (measured.slots["number"] + [[0], [1]]) * float(SLOT_SECONDS)
        is_awake = measured.idle.overlap(starts, stops) < 0.99 * SLOT_SECONDS
        levels = enmo_mg(measured.slots, measured.calibration) * is_awake
        sum_by = partial(accrued, starts, stops, levels)
        own = sum_by(ends) - sum_by(ends - seconds)
        return (own / np.maximum(seconds, 1e-6)).astype(np.float32)

    def totals_between(self, start: float, end: float) -> Totals:
        first = np.searchsorted(self.timeline.end, start)
        rows = slice(first, np.searchsorted(self.timeline.start, end))
        windows, period = self.timeline[rows], Spans([start], [end])
        outside = np.maximum(start - (windows.end - windows.seconds), 0)
        outside += np.maximum(windows.end - end, 0)
        windows = replace(windows, seconds=np.maximum(windows.seconds - outside, 0))
        not_worn, idle = self.not_worn & period, self.measured.idle
        added: dict[str, Any] = {
            name: float(each[rows] @ windows.seconds) for name, each in self.rates.items()
        }
        return replace(
            Totals.of(windows, self.info.classes, self.cadence[rows], self.info.activities),
            unclassified_seconds=(self.unclassified & period).seconds,
            not_worn_seconds=not_worn.seconds,
            idle_seconds=(not_worn & idle).seconds,
            all_idle_seconds=(idle & period & self._counted).seconds,
            **added,
        )

    @property
    def found(self) -> Findings:
        """The reader's findings, with a note for all time that is not where one would look."""
        wear, found = self.measured.wear, self.recording.found
        undated = 0 if self.recording.start else self.measured.duration
        causes = {
            "left out, which another recording covers": self.repeated_seconds,
            "not worn: the device lay still for over 90 minutes": (
                (self.not_worn - wear.idle).seconds
            ),
            "not worn: the device was in idle sleep": (self.not_worn & wear.idle).seconds,
            "unclassified: an axis was stuck": wear.stuck.seconds,
            "left out of the history by hour and day: it has no dates": undated,
        }
        notes = [f"{s:,.1f} s {cause}" for cause, s in causes.items() if s > _LEAST_NOTED_SECONDS]
        return replace(found, notes=(*found.notes, *notes))


def share_time(measurements: list[Measurement], info: ModelInfo) -> list[Entry]:
    """A class goes before non-wear and non-wear before a gap; otherwise the first given counts."""
    starts = _unix_times([each.recording.start for each in measurements])
    earliest = min(starts, default=0)
    offsets = [start - earliest for start in starts]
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

    timelines = [
        each.timeline[clear_of(spans, each.timeline)]
        for each, spans in zip(measurements, not_worn, strict=True)
    ]
    classified = claim([Spans(each.end - each.seconds, each.end) for each in timelines])
    not_worn = claim([spans & whole for spans, whole in zip(not_worn, wholes, strict=True)])
    unclassified = claim(wholes)

    entries = []
    for number, (measured, timeline) in enumerate(zip(measurements, timelines, strict=True)):
        cadence = measured.cadence.of_windows(timeline, info)
        seconds = classified[number].overlap(timeline.end - timeline.seconds, timeline.end)
        timeline = replace(timeline, seconds=seconds.round(6))
        rest = not_worn[number], unclassified[number]
        repeated = measured.duration - seconds.sum() - sum(each.seconds for each in rest)
        clock = starts[number], offsets[number]
        entries.append(Entry(measured, info, timeline, cadence, *rest, repeated, *clock, sleep))
    return entries


def _unix_times(moments: list[datetime | None]) -> list[float]:
    """A clock with no zone is read in that of the others, or in UTC; never in the machine's."""
    zone = next((each.tzinfo for each in moments if each and each.tzinfo), UTC)
    return [each.replace(tzinfo=each.tzinfo or zone).timestamp() if each else 0 for each in moments]
