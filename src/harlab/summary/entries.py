"""Share out the time of recordings on one clock, so that every second is counted once."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime

import numpy as np

from harlab.inference import Timeline, Totals
from harlab.inference.spans import Spans
from harlab.inference.wear import BRIDGED_SECONDS, EPOCH_SECONDS, Wear, clear_of
from harlab.recordings import Findings, Recording
from harlab.runtime import ModelInfo
from harlab.summary.measurement import Measurement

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

    @property
    def recording(self) -> Recording:
        return self.measured.recording

    @property
    def totals(self) -> Totals:
        return self.totals_between(-np.inf, np.inf)

    def totals_between(self, start: float, end: float) -> Totals:
        first = np.searchsorted(self.timeline.end, start)
        rows = slice(first, np.searchsorted(self.timeline.start, end))
        windows, period = self.timeline[rows], Spans([start], [end])
        outside = np.maximum(start - (windows.end - windows.seconds), 0)
        outside += np.maximum(windows.end - end, 0)
        windows = replace(windows, seconds=np.maximum(windows.seconds - outside, 0))
        not_worn = self.not_worn & period
        return replace(
            Totals.of(windows, self.info.classes, self.cadence[rows], self.info.activities),
            unclassified_seconds=(self.unclassified & period).seconds,
            not_worn_seconds=not_worn.seconds,
            idle_seconds=(not_worn & self.measured.wear.idle).seconds,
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
    not_worn = _not_worn(measurements, offsets)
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
        entries.append(Entry(measured, info, timeline, cadence, *rest, repeated))
    return entries


def _unix_times(moments: list[datetime | None]) -> list[float]:
    """A clock with no zone is read in that of the others, or in UTC; never in the machine's."""
    zone = next((each.tzinfo for each in moments if each and each.tzinfo), UTC)
    return [each.replace(tzinfo=each.tzinfo or zone).timestamp() if each else 0 for each in moments]


def _not_worn(measurements: list[Measurement], offsets: list[float]) -> list[Spans]:
    """For each recording. Stillness goes on into the next, as in files that are split by hour."""
    chains: list[list[int]] = []
    for number in np.argsort(offsets, kind="stable").tolist():
        for chain in chains:
            gap = offsets[number] - offsets[chain[-1]] - measurements[chain[-1]].duration
            if -EPOCH_SECONDS <= gap <= BRIDGED_SECONDS:
                chain.append(number)
                break
        else:
            chains.append([number])
    spans: dict[int, Spans] = {}
    for chain in chains:
        joined = Wear.join([measurements[n].wear.shifted(offsets[n]) for n in chain]).not_worn
        spans |= {n: joined.shifted(-offsets[n]) for n in chain}
    return [spans[number] for number in range(len(measurements))]
