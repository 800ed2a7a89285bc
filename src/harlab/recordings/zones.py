"""Time zones as files write them, and the moments at which their clocks change."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

DAY = 86400
# The zone of Unix time and of stamps in UTC, which do not say where the wearer's day begins.
UNIVERSAL = timezone(timedelta(), "UTC")
# Pairs of an elapsed time and the wall clock's total shift from then on, both in seconds.
ClockChanges = tuple[tuple[float, float], ...]
OUT_OF_SEASON = "its header has the offset of another season, so its clock is taken as local time"
# By hours east of UTC. CST, IST and AST are missing, as each names several zones.
_ABBREVIATIONS = {
    -10: "HST", -9: "AKST", -8: "PST AKDT", -7: "MST PDT", -6: "MDT", -5: "EST CDT", -4: "EDT",
    -3: "ADT BRT ART", 0: "GMT WET", 1: "BST CET MEZ WEST WAT", 2: "CEST MESZ EET SAST CAT",
    3: "EEST MSK EAT", 5: "PKT", 7: "WIB ICT", 8: "AWST HKT SGT", 9: "JST KST", 9.5: "ACST",
    10: "AEST", 10.5: "ACDT", 11: "AEDT", 12: "NZST", 13: "NZDT",
}  # fmt: skip
_IN_NAME = (
    r"[A-Z][a-z]+/[A-Z][\w/]+|(?:UTC|GMT) ?[+-][\d:]+|(?<=[(\[])[+-]\d\d:?\d\d"
    r"|(?<![A-Za-z])[A-Z]{3,4}(?![A-Za-z])"
)


def zone_named(name: str) -> ZoneInfo | None:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return None


def zone_written(text: str) -> tzinfo | None:
    """Parse a time zone such as `Europe/Paris`, `+0100 [Europe/London]`, `GMT -04` or `CEST`."""
    text = text.strip("[]() ")
    if "/" in text and (zone := zone_named(text)):
        return zone
    if match := re.search(r"([+-]) ?(\d\d?)(?::?(\d\d))?(?!\d)", text):
        return fixed_zone(int(f"{match[1]}1") * (int(match[2]) * 3600 + int(match[3] or 0) * 60))
    word = re.split(r"[\s\[(]", text.upper())[0]
    for hours, names in _ABBREVIATIONS.items():
        if word in names.split():
            return fixed_zone(hours * 3600)
    return UNIVERSAL if word in ("Z", "UTC") else None


def zone_in_name(name: str) -> tzinfo | None:
    """The zone in a column name like `time (Europe/Paris)`, `Time UTC+2` or `timestamp_EST`."""
    return next(filter(None, map(zone_written, re.findall(_IN_NAME, name))), None)


def fixed_zone(offset: float) -> timezone | None:
    return timezone(timedelta(seconds=offset)) if abs(offset) <= 14 * 3600 else None


def wall_seconds(moment: datetime) -> float:
    """The reading of a wall clock, as seconds since it showed 1970."""
    return (moment.replace(tzinfo=None) - datetime(1970, 1, 1)).total_seconds()


def offset_of(moment: datetime) -> float:
    return (moment.utcoffset() or timedelta()).total_seconds()


def offset_at(zone: tzinfo, unix: float) -> float:
    return offset_of(datetime.fromtimestamp(unix, zone))


def is_out_of_season(stated: tzinfo | None, given: tzinfo | None, wall: datetime) -> bool:
    """Whether a header states the winter offset of the `given` zone in summer, or the reverse."""
    own, *others = (offset_of(wall.replace(tzinfo=given) + timedelta(n)) for n in (0, -150, 150))
    offset = offset_of(wall.replace(tzinfo=stated))
    return bool(stated and given and offset != own and offset in others)


def changes_of_zone(start: datetime, duration: float) -> ClockChanges:
    """The changes of UTC offset after `start`. The search is by day, so it may overrun by one."""
    if start.tzinfo is None:
        return ()
    zone, origin = start.tzinfo, start.timestamp()
    first, changes = offset_at(zone, origin), []
    for day in range(int(origin), int(origin + duration) + 1, DAY):
        before, after = day, day + DAY
        if (offset := offset_at(zone, after)) != offset_at(zone, before):
            while after - before > 1:
                middle = (before + after) // 2
                is_changed = offset_at(zone, middle) == offset
                before, after = (before, middle) if is_changed else (middle, after)
            changes.append((after - origin, offset - first))
    return tuple(changes)


def shifts_at(changes: ClockChanges, elapsed: np.ndarray | float) -> np.ndarray:
    moments, shifts = np.array([(-np.inf, 0.0), *changes]).T
    # A sample at the very moment of a change may have been rounded to just before it.
    return shifts[np.searchsorted(moments - 1e-5, elapsed) - 1]
