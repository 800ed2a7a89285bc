"""Decide which zone a table's timestamps are in, and make true elapsed time of them."""

from dataclasses import replace
from datetime import timedelta, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from harlab.recordings.clock.daylight import changes_of_offset, follow_zone, zone_by_jumps
from harlab.recordings.timebase import Timebase, is_believable
from harlab.recordings.zones import fixed_zone, offset_of, zone_written

_MOST_ZONES = 255
# The zones that a table writes, and which of them each row has.
RowZones = tuple[list[str], np.ndarray]


class WrittenZones:
    """Gathers the zone that is written in each row."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}
        self._of_row = bytearray()

    def add(self, texts: list[str], of_row: np.ndarray) -> None:
        numbers = [self._numbers.setdefault(each.strip(), len(self._numbers)) for each in texts]
        self._of_row += np.minimum(numbers, _MOST_ZONES).astype(np.uint8)[of_row].data

    def of(self, rows: np.ndarray | None) -> RowZones:
        of_row = np.frombuffer(self._of_row, np.uint8)
        return list(self._numbers), of_row[rows] if len(of_row) and rows is not None else of_row


def unknown_zone_note(text: str) -> str:
    return f"the zone {text[:40]!r} is unknown or ambiguous: give --timezone"


def localise(
    time: np.ndarray,
    timebase: Timebase,
    written: RowZones,
    stated: tzinfo | None,
    given: tzinfo | None,
) -> Timebase:
    """Resolve the time zone, and adjust `time` in place. The rows' zones overrule `stated`."""
    is_universal = bool(timebase.origin and timebase.origin.tzinfo)
    zones = {text: zone_written(text) for text in written[0][:_MOST_ZONES] if text}
    # An unknown zone in only a few rows is damage, and is ignored.
    unknown = [
        text
        for number, text in enumerate(written[0][:_MOST_ZONES])
        if text and not zones[text] and np.count_nonzero(written[1] == number) > 4
    ]
    known = {zone for zone in zones.values() if zone}
    if unknown:
        if not given:
            timebase = replace(timebase, notes=(*timebase.notes, unknown_zone_note(unknown[0])))
    elif len(known) > 1:
        return _with_changing_offset(time, timebase, written)
    elif known:
        stated = known.pop()
    if is_universal:
        return replace(timebase, zone=stated)
    return _from_wall_clock(time, timebase, stated, given)


def _from_wall_clock(
    time: np.ndarray, timebase: Timebase, stated: tzinfo | None, given: tzinfo | None
) -> Timebase:
    origin = timebase.origin
    assert origin
    known = stated or given
    # Stamps may follow daylight saving though the file states just its first offset, or none.
    rules = known if isinstance(known, ZoneInfo) else zone_by_jumps(time, origin)
    if rules is None:
        return replace(timebase, origin=origin.replace(tzinfo=known))
    offset, changes = follow_zone(time, origin, rules)
    if changes and changes[0][0] <= np.nanmax(time) and np.nanmin(time) < changes[-1][0]:
        note = "the timestamps follow daylight saving; its changes count as no time"
        timebase = replace(timebase, notes=(*timebase.notes, note))
    if rules is known:
        return replace(timebase, origin=origin.replace(tzinfo=fixed_zone(offset)), zone=known)
    return replace(timebase, origin=origin.replace(tzinfo=known), changes=changes)


def _with_changing_offset(time: np.ndarray, timebase: Timebase, written: RowZones) -> Timebase:
    origin = timebase.origin
    assert origin
    texts, of_row = written
    offsets = np.full(_MOST_ZONES + 1, np.nan)
    for number, text in enumerate(texts[:_MOST_ZONES]):
        seconds = time[np.argmax((of_row == number) & np.isfinite(time))]
        if (zone := zone_written(text)) and is_believable(origin, seconds):
            offsets[number] = offset_of((origin + timedelta(seconds=seconds)).replace(tzinfo=zone))
    first = next(iter(offsets[np.isfinite(offsets)]), 0)
    shifts = np.nan_to_num(offsets - first).astype(np.float32)[of_row]
    if origin.tzinfo:
        origin = origin.astimezone(fixed_zone(first))
    else:
        origin = origin.replace(tzinfo=fixed_zone(first))
        time -= shifts
    return replace(timebase, origin=origin, changes=changes_of_offset(time, shifts))
