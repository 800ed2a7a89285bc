"""Non-wear and sleep of recordings on one clock. Both go on from one file into the next."""

import numpy as np

from harlab.inference.sleep import HOUR, LONGEST_STILL_SECONDS, Period, Sleep, find_sleep
from harlab.inference.slots import SLOT_SECONDS
from harlab.inference.spans import Spans
from harlab.inference.wear import BRIDGED_SECONDS, EPOCH_SECONDS, Wear
from harlab.summary.measurement import Measurement

# Recordings that lie further apart share no 24 hours.
_APART_SLOTS = 24 * HOUR // SLOT_SECONDS


def find_rest(measurements: list[Measurement], offsets: list[float]) -> tuple[list[Spans], Sleep]:
    """Each recording's non-wear on its own clock, and the person's sleep on the shared one."""
    own = _not_worn(measurements, offsets)
    sleep = _sleep(measurements, offsets, own)
    sleepers = [spans - spans.longer_than(LONGEST_STILL_SECONDS) for spans in own]
    not_worn = [
        spans - _touching(short, sleep.spans.shifted(-offset))
        for spans, short, offset in zip(own, sleepers, offsets, strict=True)
    ]
    return not_worn, sleep


def _touching(spans: Spans, periods: Spans) -> Spans:
    is_within = periods.overlap(spans.starts, spans.ends) > (spans.ends - spans.starts) / 2
    return Spans(spans.starts[is_within], spans.ends[is_within])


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


def _sleep(measurements: list[Measurement], offsets: list[float], not_worn: list[Spans]) -> Sleep:
    """Of two devices at once, the first given counts."""
    numbers, poses, still = [np.empty(0, int)], [np.empty((0, 3), np.float32)], Spans()
    for measured, offset, spans in zip(measurements, offsets, not_worn, strict=True):
        void = spans.longer_than(LONGEST_STILL_SECONDS) | measured.wear.stuck
        is_worn = ~void.holds((measured.slots["number"] + 0.5) * SLOT_SECONDS)
        numbers.append(measured.slots["number"][is_worn] + round(offset / SLOT_SECONDS))
        poses.append(measured.slots["pose"][is_worn])
        still |= spans.shifted(offset)
    known, firsts = np.unique(np.concatenate(numbers), return_index=True)
    periods, asleep, all_poses = list[Period](), Spans(), np.concatenate(poses)[firsts]
    for rows in np.split(np.arange(len(known)), np.flatnonzero(np.diff(known) > _APART_SLOTS) + 1):
        if len(rows):
            grid = np.full((np.ptp(known[rows]) + 1, 3), np.nan, np.float32)
            grid[known[rows] - known[rows[0]]] = all_poses[rows]
            found = find_sleep(float(known[rows[0]] * SLOT_SECONDS), grid, still)
            periods, asleep = periods + found.periods, asleep | found.asleep
    return Sleep(periods, asleep)
