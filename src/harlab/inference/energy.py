"""METs from a window's activity, cadence and size of motion; then intensities and kilocalories."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from harlab.errors import HarlabError
from harlab.inference.activities import Activities
from harlab.inference.timeline import Timeline
from harlab.recordings.zones import DAY
from harlab.runtime import ModelInfo

INTENSITIES = ("sedentary", "light", "moderate", "vigorous")
MOST_SEDENTARY_MET, LEAST_MODERATE_MET, LEAST_VIGOROUS_MET = 1.5, 3, 6
# The WHO's minutes a week for adults, in which a vigorous minute counts twice.
GUIDELINE_MINUTES = 150
KCAL_PER_KG_AND_MET_HOUR = 1
SLEEP_MET = 1.0  # The Compendium's 07030.
_RESTING_KCAL_BY_SEX = {"male": 5, "female": -161}
# Wide enough for anyone, and narrow enough to catch metres for centimetres.
RANGES = {"weight_kg": (10, 400), "height_cm": (70, 260), "age_years": (2, 120)}


@dataclass(frozen=True)
class Person:
    """A MET is defined by weight. Height, age and sex together give a personal resting rate."""

    weight_kg: float
    height_cm: float | None = None
    age_years: float | None = None
    sex: str | None = None

    def __post_init__(self) -> None:
        for name, (low, high) in RANGES.items():
            if (value := getattr(self, name)) is not None and not low <= value <= high:
                quantity, unit = name.split("_")
                raise HarlabError(f"{quantity} is {value:g}, not from {low} to {high} {unit}")
        if self.sex not in (None, *_RESTING_KCAL_BY_SEX):
            raise HarlabError(f"sex is {self.sex!r}, not male or female")
        if 0 < [self.height_cm, self.age_years, self.sex].count(None) < 3:
            raise HarlabError("a resting rate needs height, age and sex; give all three, or none")

    def kcal(self, met_seconds: Any) -> Any:
        return met_seconds / 3600 * self.weight_kg * KCAL_PER_KG_AND_MET_HOUR

    def gross_kcal(self, seconds: Any, met_seconds: Any, net_met_seconds: Any) -> Any:
        """The net kcal, and Mifflin and St Jeor's resting rate or else the standard MET."""
        if not (self.height_cm and self.age_years and self.sex):
            return self.kcal(met_seconds)
        a_day = 10 * self.weight_kg + 6.25 * self.height_cm - 5 * self.age_years
        return (a_day + _RESTING_KCAL_BY_SEX[self.sex]) * seconds / DAY + self.kcal(net_met_seconds)


class MetEstimator:
    """A model's METs. Without curves they are the mean of its constants, by their probabilities."""

    def __init__(self, info: ModelInfo, as_trained: bool = False) -> None:
        self._fine = Activities(info).columns
        self.constants = np.array([each["met"] for each in self._fine], float)
        self.classes = info.classes if as_trained else classes_of(info)
        self._by_intensity = reports_intensities(info) and not as_trained
        self.has_curves = any(e.get("met_by_cadence") or e.get("met_by_size") for e in self._fine)

    def met_of(self, finest: int, sizes: np.ndarray, cadence: np.ndarray) -> np.ndarray:
        """The METs of one column of the finest output. Size counts where there is no cadence."""
        met = np.full(len(sizes), self.constants[finest])
        if curve := self._fine[finest].get("met_by_size"):
            met = on_curve(curve, sizes)
        if curve := self._fine[finest].get("met_by_cadence"):
            met = np.where(cadence > 0, on_curve(curve, cadence), met)
        return met

    def at_pace(self, windows: Timeline, cadence: np.ndarray) -> Timeline:
        """Add METs to windows of the finest output, and sum its probabilities by class."""
        finest = np.where(windows.fine_activities < 0, windows.labels, windows.fine_activities)
        own, summed = np.empty(len(windows)), np.zeros((len(windows), len(self.classes)))
        for number, fine in enumerate(self._fine):
            met = self.met_of(number, windows.sizes, cadence)
            np.copyto(own, met, where=finest == number)
            owner = intensities_of(met) if self._by_intensity else self.classes.index(fine["class"])
            summed[np.arange(len(windows)), owner] += windows.probabilities[:, number]
        windows = replace(windows, probabilities=summed, intensities=intensities_of(own))
        labels = windows.intensities if self._by_intensity else windows.labels
        return replace(windows, labels=labels, met=own if self.has_curves else windows.met)


def on_curve(points: Sequence[Sequence[float]], places: np.ndarray) -> np.ndarray:
    """Log METs are linear between the points, and level beyond them. METs have two decimals."""
    known, mets = np.transpose(points)
    return np.exp(np.interp(places, known, np.log(mets))).round(2)


def sizes_of(windows: np.ndarray) -> np.ndarray:
    """The standard deviation of the acceleration's magnitude in g, which turning leaves alone."""
    x, y, z = (windows[..., axis] for axis in range(3))
    return np.sqrt(x * x + y * y + z * z).std(axis=1)


def intensities_of(met: np.ndarray) -> np.ndarray:
    """Indices into `INTENSITIES`, and -1 where the METs are unknown."""
    passed = [met > MOST_SEDENTARY_MET, met >= LEAST_MODERATE_MET, met >= LEAST_VIGOROUS_MET]
    return np.sum(passed, axis=0) - np.isnan(met)


def has_mets(info: ModelInfo) -> bool:
    return all(each["met"] is not None for each in Activities(info).columns)


def reports_intensities(info: ModelInfo) -> bool:
    """Classes that are named after intensities go by METs, and not by the kind of activity."""
    return set(info.classes) <= set(INTENSITIES) and has_mets(info)


def classes_of(info: ModelInfo) -> list[str]:
    return list(INTENSITIES) if reports_intensities(info) else info.classes
