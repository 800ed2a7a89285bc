"""A unit of acceleration."""

from dataclasses import dataclass

from harlab.recordings.options import ACCELERATION_UNITS


@dataclass(frozen=True)
class Unit:
    name: str
    in_g: float

    @classmethod
    def named(cls, name: str | None) -> "Unit | None":
        return cls(name, ACCELERATION_UNITS[name]) if name in ACCELERATION_UNITS else None

    @classmethod
    def of_counts(cls, per_g: float) -> "Unit":
        return cls("mg" if per_g == 1000 else f"{per_g:g} counts per g", 1 / per_g)

    @property
    def flag(self) -> str:
        is_named = self.name in ACCELERATION_UNITS
        return f"--units {self.name}" if is_named else f"--counts-per-g {1 / self.in_g:g}"

    def is_near(self, other: "Unit") -> bool:
        return 0.75 < self.in_g / other.in_g < 1.33
