"""Tell non-wear from sleep, across the recordings of one person."""

import numpy as np

from harlab.inference.epochs import SHORT_EPOCH_SECONDS
from harlab.inference.measurement import Measurement
from harlab.inference.sleep_periods import HOUR, LONGEST_STILL_SECONDS, Postures, Sleep, main_sleep
from harlab.inference.spans import Spans
from harlab.inference.wear import BRIDGED_SECONDS, EPOCH_SECONDS, Wear

# Sleep is looked for separately on each side of a longer gap.
UNRELATED_SECONDS = 24 * HOUR


def find_rest(measurements: list[Measurement], offsets: list[float]) -> tuple[list[Spans], Sleep]:
    """Each recording's non-wear on its own clock, and the person's sleep on the shared one."""
    wears = _joined_wear(measurements, offsets)
    sleep, not_worn = _sleep(measurements, offsets, wears), []
    for wear, offset in zip(wears, offsets, strict=True):
        # Stillness that is mostly scored as sleep is worn, unless it is too long for that.
        still, lengths = wear.not_worn, wear.not_worn.ends - wear.not_worn.starts
        asleep = sleep.asleep.overlap(still.starts, still.ends)
        is_off = (asleep <= lengths / 2) | (lengths > LONGEST_STILL_SECONDS)
        not_worn.append((still[is_off] | wear.cold).shifted(-offset))
    return not_worn, sleep


def _joined_wear(measurements: list[Measurement], offsets: list[float]) -> list[Wear]:
    """On the shared clock, each recording's wear with its neighbours', as in hourly files."""
    chains: list[list[int]] = []
    for number in np.argsort(offsets, kind="stable").tolist():
        for chain in chains:
            gap = offsets[number] - offsets[chain[-1]] - measurements[chain[-1]].duration
            if -EPOCH_SECONDS <= gap <= BRIDGED_SECONDS:
                chain.append(number)
                break
        else:
            chains.append([number])
    wears: dict[int, Wear] = {}
    for chain in chains:
        joined = Wear.join([measurements[n].wear.shifted(offsets[n]) for n in chain])
        wears |= dict.fromkeys(chain, joined)
    return [wears[number] for number in range(len(measurements))]


def _sleep(measurements: list[Measurement], offsets: list[float], wears: list[Wear]) -> Sleep:
    """Find sleep in all the short epochs but a phone's. Of two devices, the first given counts."""
    numbers, means, still = [np.empty(0, int)], [np.empty((0, 3), np.float32)], Spans()
    midnight = None
    for measured, offset, wear in zip(measurements, offsets, wears, strict=True):
        off = wear.not_worn.longer_than(LONGEST_STILL_SECONDS) | wear.cold
        unusable = off.shifted(-offset) | measured.wear.stuck
        is_worn = ~unusable.holds((measured.epochs["number"] + 0.5) * SHORT_EPOCH_SECONDS)
        is_worn &= not measured.is_phone
        numbers.append(measured.epochs["number"][is_worn] + round(offset / SHORT_EPOCH_SECONDS))
        means.append(measured.epochs["mean"][is_worn])
        midnight = offset - measured.local_start if measured.local_start else midnight
        still |= wear.not_worn | wear.cold
    known, firsts = np.unique(np.concatenate(numbers), return_index=True)
    periods, all_means = [], np.concatenate(means)[firsts]
    gaps = np.flatnonzero(np.diff(known) * SHORT_EPOCH_SECONDS > UNRELATED_SECONDS)
    for rows in np.split(np.arange(len(known)), gaps + 1):
        if len(rows):
            grid = np.full((np.ptp(known[rows]) + 1, 3), np.nan, np.float32)
            grid[known[rows] - known[rows[0]]] = all_means[rows]
            start = float(known[rows[0]] * SHORT_EPOCH_SECONDS)
            periods += list(Postures(start, grid).periods(still, midnight))
    return main_sleep(periods, still)
