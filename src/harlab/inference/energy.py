"""From METs to kilocalories."""

import math
from dataclasses import dataclass

from harlab.errors import HarlabError
from harlab.runtime import ModelInfo

MOST_SEDENTARY_MET, MOST_LIGHT_MET = 1.5, 2.99
SEX_OFFSETS_KCAL = {"male": 5, "female": -161}
# Wide enough for anyone, and narrow enough to catch metres for centimetres.
RANGES = {"weight_kg": (10, 400), "height_cm": (70, 260), "age_years": (2, 120)}


@dataclass(frozen=True)
class Person:
    weight_kg: float
    height_cm: float
    age_years: float
    sex: str

    def __post_init__(self) -> None:
        for name, (low, high) in RANGES.items():
            if not low <= (value := getattr(self, name)) <= high:
                quantity, unit = name.split("_")
                raise HarlabError(f"{quantity} is {value:g}, not from {low} to {high} {unit}")
        if self.sex not in SEX_OFFSETS_KCAL:
            raise HarlabError(f"sex is {self.sex!r}; the formula knows male and female")

    @property
    def resting_kcal_per_day(self) -> float:
        """Resting energy expenditure, by the Mifflin–St Jeor equation."""
        body = 10 * self.weight_kg + 6.25 * self.height_cm - 5 * self.age_years
        return body + SEX_OFFSETS_KCAL[self.sex]

    def kcal(self, met_seconds: float) -> float:
        return met_seconds * self.resting_kcal_per_day / 86400


def met_values(info: ModelInfo) -> list[float | None]:
    """The METs of each activity, or else class. An activity without any takes its class's."""
    if not info.activities:
        return [info.met_values.get(name) for name in info.classes]
    return [each["met"] or info.met_values.get(each["class"]) for each in info.activities.values()]


def classes_between(info: ModelInfo, least_met: float, most_met: float) -> list[bool]:
    """Whether each class has over `least_met` and at most `most_met`; False without METs."""
    return [least_met < info.met_values.get(name, math.nan) <= most_met for name in info.classes]
