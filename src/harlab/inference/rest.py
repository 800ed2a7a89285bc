"""Tell non-wear from sleep, across the recordings of one person."""

import numpy as np

from harlab.inference.epochs import SHORT_EPOCH_SECONDS
from harlab.inference.measurement import Measurement
from harlab.inference.sleep_periods import (
    HOUR,
    LONGEST_STILL_SECONDS,
    Period,
    Postures,
    Sleep,
    main_sleep,
)
from harlab.inference.spans import Spans
from harlab.inference.wear import BRIDGED_SECONDS, EPOCH_SECONDS, Wear

# Sleep is looked for separately on each side of a longer gap.
UNRELATED_SECONDS = 24 * HOUR
_Evidence = tuple[Spans, Spans]


def find_rest(measurements: list[Measurement], offsets: list[float]) -> tuple[list[Spans], Sleep]:
    """Each recording's non-wear on its own clock, and the person's sleep on the shared one."""
    evidence = _still_and_cold(measurements, offsets)
    sleep, not_worn = _sleep(measurements, offsets, evidence), []
    for (spans, cold), offset in zip(evidence, offsets, strict=True):
        # Stillness that is mostly scored as sleep is worn, unless it is too long for that.
        asleep = sleep.asleep.shifted(-offset).overlap(spans.starts, spans.ends)
        lengths = spans.ends - spans.starts
        is_off = (asleep <= lengths / 2) | (lengths > LONGEST_STILL_SECONDS)
        not_worn.append(spans[is_off] | cold)
    return not_worn, sleep


def _still_and_cold(measurements: list[Measurement], offsets: list[float]) -> list[_Evidence]:
    """Each recording's long stillness and cold, which may go on in the next, as in hourly files."""
    chains: list[list[int]] = []
    for number in np.argsort(offsets, kind="stable").tolist():
        for chain in chains:
            gap = offsets[number] - offsets[chain[-1]] - measurements[chain[-1]].duration
            if -EPOCH_SECONDS <= gap <= BRIDGED_SECONDS:
                chain.append(number)
                break
        else:
            chains.append([number])
    spans: dict[int, _Evidence] = {}
    for chain in chains:
        joined = Wear.join([measurements[n].wear.shifted(offsets[n]) for n in chain])
        still, cold = joined.not_worn, joined.cold
        spans |= {n: (still.shifted(-offsets[n]), cold.shifted(-offsets[n])) for n in chain}
    return [spans[number] for number in range(len(measurements))]


def _sleep(measurements: list[Measurement], offsets: list[float], found: list[_Evidence]) -> Sleep:
    """Find sleep in all the short epochs but a phone's. Of two devices, the first given counts."""
    numbers, means, still = [np.empty(0, int)], [np.empty((0, 3), np.float32)], Spans()
    midnight = None
    for measured, offset, (spans, cold) in zip(measurements, offsets, found, strict=True):
        unusable = spans.longer_than(LONGEST_STILL_SECONDS) | measured.wear.stuck | cold
        is_worn = ~unusable.holds((measured.epochs["number"] + 0.5) * SHORT_EPOCH_SECONDS)
        is_worn &= not measured.is_phone
        numbers.append(measured.epochs["number"][is_worn] + round(offset / SHORT_EPOCH_SECONDS))
        means.append(measured.epochs["mean"][is_worn])
        midnight = offset - measured.local_start if measured.local_start else midnight
        still |= (spans | cold).shifted(offset)
    known, firsts = np.unique(np.concatenate(numbers), return_index=True)
    periods, all_means = list[Period](), np.concatenate(means)[firsts]
    gaps = np.flatnonzero(np.diff(known) * SHORT_EPOCH_SECONDS > UNRELATED_SECONDS)
    for rows in np.split(np.arange(len(known)), gaps + 1):
        if len(rows):
            grid = np.full((np.ptp(known[rows]) + 1, 3), np.nan, np.float32)
            grid[known[rows] - known[rows[0]]] = all_means[rows]
            start = float(known[rows[0]] * SHORT_EPOCH_SECONDS)
            periods += Postures(start, grid).periods(still, midnight)
    return main_sleep(periods, still)
