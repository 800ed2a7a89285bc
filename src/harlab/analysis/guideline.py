"""Weeks of activity, as the WHO's guideline for adults counts them."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Self

from harlab.inference import Totals
from harlab.inference.energy import INTENSITIES


@dataclass(frozen=True)
class Week:
    """Minutes are rounded before they are added, so that a reader can check the sum."""

    name: str
    moderate: int
    vigorous: int

    @classmethod
    def of(cls, name: str, totals: Totals) -> Self:
        seconds = (totals.seconds_by_intensity.get(each, 0) for each in INTENSITIES[2:])
        return cls(name, *(round(each / 60) for each in seconds))

    @property
    def counted(self) -> int:
        return self.moderate + 2 * self.vigorous

    @property
    def sum_in_words(self) -> str:
        return f"{self.moderate} moderate + 2 × {self.vigorous} vigorous = {self.counted}"


def weeks_of(days: Mapping[str, Totals], undated: Totals, mark: str = "") -> list[Week]:
    """Each week from Monday to Sunday that has any of these dates, and then the undated time."""
    weeks = []
    for name, dates in groupby(sorted(days), lambda day: f"{date.fromisoformat(day):%G-W%V}"):
        own = [days[day] for day in dates]
        worn = sum(each.classified_seconds > 0 for each in own)
        weeks.append(Week.of(f"{name}{mark}, worn on {worn} of 7 days", sum(own, Totals({}))))
    if undated.spanned_seconds:
        weeks.append(Week.of("without dates", undated))
    return weeks
