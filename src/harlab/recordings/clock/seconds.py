"""Make true elapsed seconds of a table's ticks, and tie them to the calendar."""

import re
from dataclasses import replace
from datetime import datetime, timedelta, tzinfo

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.clock import counters
from harlab.recordings.clock.local import localise, unknown_zone_note
from harlab.recordings.clock.rows import Rows
from harlab.recordings.formats.headings import unit_of
from harlab.recordings.formats.metadata import Metadata
from harlab.recordings.naming.layout import Layout
from harlab.recordings.naming.times import TimeColumns
from harlab.recordings.options import TIME_UNITS, ReadOptions
from harlab.recordings.timebase import Timebase, is_believable
from harlab.recordings.words import counted
from harlab.recordings.zones import (
    OUT_OF_SEASON,
    UNIVERSAL,
    fixed_zone,
    is_out_of_season,
    wall_seconds,
    zone_in_name,
)

_HEAD_ROWS = 100_000


def tick_of(ticks: np.ndarray, layout: Layout, options: ReadOptions) -> tuple[str, float]:
    """The time column's unit: its name, and its length in seconds."""
    time, head = layout.time, ticks[:_HEAD_ROWS][np.isfinite(ticks[:_HEAD_ROWS])]
    if not len(head):
        raise HarlabError(
            f"cannot read the time {time.example[:40]!r}; give --time-column or --rate"
        )
    if time.count is None:
        return "s", 1
    unit = options.time_unit or unit_of(time.name)
    if unit not in TIME_UNITS:
        if per_second := counters.ticks_a_second(head, time.preamble.rate):
            return f"ticks of 1/{per_second:g} s", 1 / per_second
        unit = counters.guess_unit(head, layout.app.time_unit)
    return unit, counters.seconds_in(unit)


def to_seconds(
    ticks: np.ndarray, rows: Rows, own: np.ndarray | None, layout: Layout, options: ReadOptions
) -> Timebase:
    """Convert `ticks` to elapsed seconds in place. `own` indexes their rows; None means all."""
    time, notes = layout.time, list[str]()
    if time.rate:
        if own is not None:
            ticks[:] = np.arange(len(ticks)) / time.rate
        description, origin = f"rows at {time.rate:g} Hz", None
    elif rows.parser:
        tick_of(ticks, layout, options)
        description, origin = f"{time.name} as text", rows.parser.origin(notes)
    else:
        description, origin = _count(ticks, layout, options, notes)
    if time.preamble.zone_text and not (time.preamble.zone or options.zone):
        notes.append(unknown_zone_note(time.preamble.zone_text))
    others = _moments_beside(ticks, own, time, options, [] if origin else notes)
    is_elapsed = origin is None and not rows.parser
    if not (origin := origin or (others.pop(0) if others else None)):
        return Timebase(description, None, notes=tuple(notes))
    stated, since = _stated_zone(time, origin, others), float(np.nanmin(ticks[:_HEAD_ROWS]))
    in_header = stated is time.preamble.zone and not origin.tzinfo and is_believable(origin, since)
    if in_header and is_out_of_season(stated, options.zone, origin + timedelta(seconds=since)):
        stated, notes = None, [*notes, OUT_OF_SEASON]
    if is_elapsed and not origin.tzinfo:
        return Timebase(description, origin.replace(tzinfo=stated), notes=tuple(notes))
    timebase = Timebase(description, origin, notes=tuple(notes))
    return localise(ticks, timebase, rows.zones.of(own), stated, options.zone)


def with_metadata(time: np.ndarray, timebase: Timebase, metadata: Metadata) -> Timebase:
    """Add the export's zone, and restore to `time` the pauses that phyphox's clock leaves out."""
    timebase = replace(timebase, zone=timebase.zone or metadata.zone)
    if timebase.origin or not metadata.starts:
        return timebase
    elapsed, wall = np.array(metadata.starts).T
    shifts = wall - wall[0] - elapsed
    time += shifts[np.maximum(np.searchsorted(elapsed, time, side="right") - 1, 0)]
    return replace(timebase, origin=counters.UNIX_EPOCH + timedelta(seconds=wall[0]))


def _count(
    ticks: np.ndarray, layout: Layout, options: ReadOptions, notes: list[str]
) -> tuple[str, datetime | None]:
    if overflows := counters.unwrap(ticks):
        notes.append(f"the time counter overflows {counted(overflows, 'time')}")
    unit, scale = tick_of(ticks, layout, options)
    epoch = counters.epoch_of(float(np.nanmedian(ticks[:_HEAD_ROWS])), unit)
    if epoch and epoch.at_1970:
        ticks -= epoch.at_1970
    if scale != 1:
        ticks *= scale
    if unit == "days":  # A number of days holds no more than this.
        np.round(ticks, 4, out=ticks)
    return f"{layout.time.name} in {unit}", epoch.origin if epoch else None


def _moments_beside(
    seconds: np.ndarray,
    own: np.ndarray | None,
    time: TimeColumns,
    options: ReadOptions,
    notes: list[str],
) -> list[datetime]:
    """The wall clock at second 0, as told by each other time column and by the preamble."""
    first = int(np.argmax(np.isfinite(seconds[:_HEAD_ROWS])))
    row = first if own is None else own[first]
    cells = [(cells[row], name) for name, cells in time.beside if row < len(cells)]
    cells += [(time.start, "")] if time.start else []
    order = options.date_order or time.preamble.date_order
    moments = [_moment(cell, name, order, notes) for cell, name in cells]
    texts = [cell for cell, _ in cells if isinstance(cell, str)]
    dates = [text for text in texts if re.search(r"\d[/.-]\w+[/.-]\d|[a-z]{3} \d", text)]
    if dates and not any(moments) and not any("dates left out" in note for note in notes):
        notes.append(f"dates left out, as {dates[0][:40]!r} cannot be read")
    since = float(seconds[first])
    return [m - timedelta(seconds=since) for m in moments if m and is_believable(m, -since)]


def _moment(cell: str | float, name: str, order: str | None, notes: list[str]) -> datetime | None:
    if not isinstance(cell, str):
        seconds = counters.unix_seconds(cell)
        return counters.UNIX_EPOCH + timedelta(seconds=seconds) if seconds else None
    from harlab.recordings.clock.stamps import read_moment

    moment = read_moment(cell, order, notes)
    return moment.replace(tzinfo=UNIVERSAL) if moment and _is_utc(name) else moment


def _stated_zone(time: TimeColumns, origin: datetime, others: list[datetime]) -> tzinfo | None:
    """The zone from the column's name, from a local time beside UTC, or from the preamble."""
    if time.spelling and _is_utc(time.name):
        return UNIVERSAL
    if (named := zone_in_name(time.name)) and named != UNIVERSAL:
        return named
    for other in others:
        local, universal = (other, origin) if origin.tzinfo else (origin, other)
        if universal.tzinfo and local.tzinfo != UNIVERSAL:
            offset = wall_seconds(local) - universal.timestamp()
            if abs((offset + 450) % 900 - 450) < 5:
                return time.preamble.zone or fixed_zone(round(offset / 900) * 900)
    return time.preamble.zone


def _is_utc(name: str) -> bool:
    return bool(re.search(r"(?i)(?<![a-z])(utc|gmt)(?![a-z]| ?[+-])", name))
