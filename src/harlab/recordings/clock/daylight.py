"""Take daylight saving, and other changes of offset, out of local timestamps."""

from datetime import datetime, timedelta, tzinfo

import numpy as np

from harlab.recordings.limits import MAX_SPAN_DAYS, PAUSE_SECONDS
from harlab.recordings.timebase import is_believable
from harlab.recordings.zones import DAY, ClockChanges, changes_of_zone, offset_at, zone_named

# One zone for each widely shared rule of when, by the local clock, daylight saving changes.
_RULES = (
    "Europe/London", "Europe/Paris", "Europe/Athens", "America/New_York", "Australia/Sydney",
    "Pacific/Auckland", "America/Santiago", "Asia/Jerusalem", "Africa/Cairo",
)  # fmt: skip
_LEAST_CHANGE = 1500
_NEAR = 60


def follow_zone(time: np.ndarray, origin: datetime, zone: tzinfo) -> tuple[float, ClockChanges]:
    """Convert local to elapsed time in place. Returns the first offset and the changes undone."""
    offset, changes = _changes_within(time, origin, zone)
    undone: ClockChanges = ()
    so_far = 0.0
    for moment, shift in changes:
        late = _rows_after(time, moment, moment + shift - so_far)
        if late is None:
            break
        np.subtract(time, shift - so_far, out=time, where=late)
        undone, so_far = (*undone, (moment, shift)), shift
    return offset, undone


def zone_by_jumps(time: np.ndarray, origin: datetime) -> tzinfo | None:
    """A zone whose clocks jump just when, and just as far as, these timestamps do."""
    jumps = _jumps(time)
    for zone in filter(None, map(zone_named, _RULES if len(jumps) else ())):
        so_far = 0.0
        for moment, shift in _changes_within(time, origin, zone)[1]:
            old, new, so_far = moment + so_far, moment + shift, shift
            if ((abs(time[jumps - 1] - old) < _NEAR) & (abs(time[jumps] - new) < _NEAR)).any():
                return zone
    return None


def changes_of_offset(time: np.ndarray, shifts: np.ndarray) -> ClockChanges:
    """The clock changes, from elapsed `time` and each row's UTC offset less the first row's."""
    rows = np.flatnonzero(shifts[1:] != shifts[:-1])
    edges = np.r_[0, rows, rows + 1, len(time) - 1]
    edges = edges[np.isfinite(time[edges])]
    edges = edges[np.argsort(time[edges])]
    edges = edges[np.diff(shifts[edges], prepend=0) != 0]
    return tuple(zip(time[edges].tolist(), shifts[edges].astype(float).tolist(), strict=True))


def _changes_within(time: np.ndarray, origin: datetime, zone: tzinfo) -> tuple[float, ClockChanges]:
    """The zone's first offset and its changes, in seconds since `origin` at that offset."""
    known = time[np.isfinite(time)] if len(time) < 10**5 else time[:: len(time) // 10**4]
    middle, reach = np.nanmedian(known), MAX_SPAN_DAYS * DAY
    if not is_believable(origin, middle):
        return 0, ()
    first = max(np.nanmin(time), middle - reach) - 7200
    last = min(np.nanmax(time), middle + reach)
    unix = (origin + timedelta(seconds=first // 1)).replace(tzinfo=zone).timestamp()
    start, offset = datetime.fromtimestamp(unix, zone), offset_at(zone, unix)
    since = (start.replace(tzinfo=None) - origin).total_seconds()
    return offset, tuple((since + at, by) for at, by in changes_of_zone(start, last - first + DAY))


def _rows_after(time: np.ndarray, old: float, new: float) -> np.ndarray | None:
    """Which rows were stamped after clocks went from `old` to `new`.

    None if this clock ran straight on, as a research device's does.
    """
    if new > old:
        skipped = np.count_nonzero((time > old + _NEAR) & (time < new - _NEAR))
        return None if skipped > 4 else time >= old
    late = time >= old
    repeated = (time >= new) & ~late
    jumps = _jumps(time)
    turns = jumps[repeated[jumps] & repeated[jumps - 1] & (time[jumps] < time[jumps - 1])]
    if len(turns):
        late[turns[0] :] |= repeated[turns[0] :]
    elif _runs_through(time, old):
        return None if (time < new).any() else late | repeated
    return late


def _runs_through(time: np.ndarray, moment: float) -> bool:
    near = time[(time > moment - PAUSE_SECONDS) & (time < moment + PAUSE_SECONDS)]
    return bool((near < moment).any() and (near >= moment).any())


def _jumps(time: np.ndarray) -> np.ndarray:
    """The rows that come after a long step, forwards or back."""
    steps = np.subtract(time[1:], time[:-1], out=np.empty(len(time) - 1, np.float32))
    return np.flatnonzero(np.abs(steps, out=steps) > _LEAST_CHANGE) + 1
