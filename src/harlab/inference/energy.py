"""METs from a window's activity, cadence and size of motion; then intensities and kilocalories."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from harlab.errors import HarlabError
from harlab.inference.activities import Activities
from harlab.inference.timeline import Timeline
from harlab.runtime import ModelInfo

INTENSITIES = ("sedentary", "light", "moderate", "vigorous")
MOST_SEDENTARY_MET, LEAST_MODERATE_MET, LEAST_VIGOROUS_MET = 1.5, 3, 6
# The WHO's minutes a week for adults, in which a vigorous minute counts twice.
GUIDELINE_MINUTES = 150
KCAL_PER_KG_AND_MET_HOUR = 1
# Wide enough for anyone, and narrow enough to catch metres for centimetres.
RANGES = {"weight_kg": (10, 400), "height_cm": (70, 260), "age_years": (2, 120)}


@dataclass(frozen=True)
class Person:
    """Kilocalories need only the weight, as a MET is defined by it."""

    weight_kg: float
    height_cm: float | None = None
    age_years: float | None = None
    sex: str | None = None

    def __post_init__(self) -> None:
        for name, (low, high) in RANGES.items():
            if (value := getattr(self, name)) is not None and not low <= value <= high:
                quantity, unit = name.split("_")
                raise HarlabError(f"{quantity} is {value:g}, not from {low} to {high} {unit}")

    def kcal(self, met_seconds: float) -> float:
        return met_seconds / 3600 * self.weight_kg * KCAL_PER_KG_AND_MET_HOUR


class MetEstimator:
    """A model's METs. Without curves they are the mean of its constants, by their probabilities."""

    def __init__(self, info: ModelInfo) -> None:
        fine = Activities(info).fine.values()
        self.constants = np.array(met_values(info), float)
        self._by_cadence, self._by_size = (
            {number: each[key] for number, each in enumerate(fine) if each.get(key)}
            for key in ("met_by_cadence", "met_by_size")
        )
        self.has_curves = bool(self._by_cadence or self._by_size)

    def by_size(self, finest: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """The METs that hold where no cadence is found, for columns of the finest output."""
        met = self.constants[finest]
        for number, curve in self._by_size.items():
            met[finest == number] = on_curve(curve, sizes[finest == number])
        return met

    def by_cadence(self, finest: np.ndarray, cadence: np.ndarray, met: np.ndarray) -> np.ndarray:
        """The METs at these steps a minute; `met` where they are 0, or make no difference."""
        met = met.copy()
        for number, curve in self._by_cadence.items():
            rows = (finest == number) & (cadence > 0)
            met[rows] = on_curve(curve, cadence[rows])
        return met

    def without_pace(self, windows: Timeline, sizes: np.ndarray) -> Timeline:
        finest = np.where(windows.fine_activities < 0, windows.labels, windows.fine_activities)
        met = self.by_size(finest, sizes)
        own = met if self.has_curves else windows.met
        return replace(windows, met=own, intensities=intensities_of(met))

    def at_pace(self, windows: Timeline, cadence: np.ndarray) -> Timeline:
        if not self.has_curves:
            return windows
        met = self.by_cadence(windows.fine_activities, cadence, windows.met)
        return replace(windows, met=met, intensities=intensities_of(met))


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


def met_values(info: ModelInfo) -> list[float | None]:
    """The METs of each fine activity, or else class. An activity without any takes its class's."""
    if not (fine := Activities(info).fine):
        return [info.met_values.get(name) for name in info.classes]
    return [each["met"] or info.met_values.get(each["class"]) for each in fine.values()]


def has_mets(info: ModelInfo) -> bool:
    return None not in met_values(info)


def sedentary_classes(info: ModelInfo) -> list[bool]:
    return [info.met_values.get(name, math.inf) <= MOST_SEDENTARY_MET for name in info.classes]
