"""What ties elapsed seconds to the calendar."""

from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo

from harlab.recordings.zones import ClockChanges, fixed_zone, offset_of, shifts_at


@dataclass(frozen=True)
class Timebase:
    """The mapping from elapsed seconds to dates and times.

    `origin` is the wall clock at second 0, naive or at a fixed offset. `zone` is the file's own.
    """

    description: str
    origin: datetime | None = None
    zone: tzinfo | None = None
    changes: ClockChanges = ()
    notes: tuple[str, ...] = ()

    def wall_clock(self, first: float, zone: tzinfo | None) -> tuple[datetime | None, ClockChanges]:
        """The start and the clock changes of samples that begin at second `first`."""
        if self.origin is None or not is_believable(self.origin, first):
            return None, ()
        start = self.origin + timedelta(seconds=first)
        zone = zone or self.zone
        if zone and start.tzinfo:
            return start.astimezone(zone), ()
        shift = float(shifts_at(self.changes, first))
        start += timedelta(seconds=shift)
        if zone:
            return start.replace(tzinfo=zone), ()
        if start.tzinfo and shift:
            start = start.replace(tzinfo=fixed_zone(offset_of(start) + shift))
        return start, tuple((at - first, by - shift) for at, by in self.changes if at > first)


def is_believable(origin: datetime, seconds: float) -> bool:
    return 1969 <= origin.year + seconds / (365.25 * 86400) < 2200
