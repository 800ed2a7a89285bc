"""Overrides of what the reader would otherwise find out for itself."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from harlab.conventions import STANDARD_GRAVITY
from harlab.errors import HarlabError
from harlab.recordings.zones import zone_named

# Each unit in harlab's own: g, rad/s and seconds.
ACCELERATION_UNITS = {"g": 1.0, "m/s2": 1 / STANDARD_GRAVITY, "mg": 1e-3}
ROTATION_UNITS = {"rad/s": 1.0, "deg/s": math.pi / 180}
TIME_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "days": 86400.0}
DATE_ORDERS = ("dmy", "mdy", "ymd")
CHOICES = {
    "units": tuple(ACCELERATION_UNITS),
    "gyro_units": tuple(ROTATION_UNITS),
    "time_unit": tuple(TIME_UNITS),
    "sign": ("android", "ios"),
    "gravity": ("included", "removed"),
    "date_order": DATE_ORDERS,
}


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the flag of `harlab predict` with the same name. None means: find out.

    A column is given by its name or its number, from 1, and three as a list or as "2,3,4".
    `rate` replaces the time column.
    """

    columns: Sequence[str | int] | None = None
    gyro_columns: Sequence[str | int] | None = None
    time_column: str | int | None = None
    units: str | None = None
    gyro_units: str | None = None
    time_unit: str | None = None
    rate: float | None = None
    sign: str | None = None
    gravity: str | None = None
    date_order: str | None = None
    timezone: str | None = None
    counts_per_g: float | None = None
    device: str | None = None
    zero_count: float | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise HarlabError(f"{name} is {value!r}, not one of {', '.join(choices)}")
        for name in ("columns", "gyro_columns"):
            if isinstance(axes := getattr(self, name), str | int):
                axes = [each.strip() for each in str(axes).split(",")]
                object.__setattr__(self, name, axes)
            if axes is not None and not len(axes) == len(set(map(str, axes))) == 3:
                raise HarlabError(f"{name} must be three different columns: x, y and z")
        for name in ("rate", "counts_per_g"):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, int | float) and 0 < value < math.inf):
                raise HarlabError(f"{name} is {value!r}, not a positive number")
        zero = self.zero_count
        if zero is not None and not (isinstance(zero, int | float) and math.isfinite(zero)):
            raise HarlabError(f"zero_count is {zero!r}, not a number")
        if self.units and self.counts_per_g:
            raise HarlabError("units and counts_per_g say the same thing; give one of them")
        if self.timezone and zone_named(self.timezone) is None:
            raise HarlabError(f"timezone is {self.timezone!r}, not a name such as Europe/Paris")
        try:
            "a".encode("utf-8" if self.encoding is None else str(self.encoding))
        except (LookupError, ValueError):
            raise HarlabError(f"encoding is {self.encoding!r}, not a name such as cp1252") from None

    @property
    def zone(self) -> ZoneInfo | None:
        return zone_named(self.timezone) if self.timezone else None
