"""Time per class, and the energy that goes with it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np

from harlab.inference.activities import Activities
from harlab.inference.energy import INTENSITIES, Person, classes_of
from harlab.inference.timeline import Timeline
from harlab.runtime import ModelInfo

# Walking at this many steps a minute takes about 3 METs.
BRISK_CADENCE = 100
# The prefixes of the columns that hold the seconds of each class, activity and intensity.
CLASS, ACTIVITY, INTENSITY = "class ", "activity ", "intensity "


def window_rates(
    timeline: Timeline, classes: Sequence[str], cadence: np.ndarray, activities: Activities
) -> Iterator[tuple[str, np.ndarray]]:
    """Each quantity's name, and what each window adds to it per second.

    A quantity that is listed here is in every table of epochs, and fills the field of `Totals`
    that has its name.
    """
    yield "wear_seconds", np.ones(len(timeline))
    for prefix, names, numbers in (
        (CLASS, classes, timeline.labels),
        (ACTIVITY, activities.names, activities.of(timeline)),
        (INTENSITY, INTENSITIES, timeline.intensities),
    ):
        yield from ((prefix + name, numbers == number) for number, name in enumerate(names))
    yield "met_seconds", timeline.met
    yield "net_met_seconds", np.maximum(timeline.met - 1, 0)
    yield "steps", cadence / 60
    yield "stepping_seconds", cadence > 0
    yield "brisk_seconds", cadence >= BRISK_CADENCE


def prefixed(columns: Mapping[str, Any], prefix: str) -> dict[str, Any]:
    """The columns of the classes, the activities or the intensities, under their own names."""
    return {name[len(prefix) :]: each for name, each in columns.items() if name.startswith(prefix)}


@dataclass(frozen=True)
class Totals:
    """`seconds` by class, `not_worn_seconds` and `unclassified_seconds` add up to the time spanned.

    `idle_seconds` are among those not worn; `stepping_seconds` are among those with a class.
    `seconds_by_activity` and `seconds_by_intensity` divide `seconds` again, if the model can.
    Sleep was looked for in `sleep_sought_seconds`, and is unknown if those are 0.
    """

    seconds: dict[str, float]
    unclassified_seconds: float = 0.0
    met_seconds: float = 0.0
    net_met_seconds: float = 0.0
    not_worn_seconds: float = 0.0
    idle_seconds: float = 0.0
    steps: float = 0.0
    stepping_seconds: float = 0.0
    brisk_seconds: float = 0.0
    seconds_by_activity: dict[str, float] = field(default_factory=dict)
    all_idle_seconds: float = 0.0
    # Sedentary time is either sleep or waking. Its daytime part lies outside the sleep periods.
    sleep_seconds: float = 0.0
    sleep_period_seconds: float = 0.0
    waking_sedentary_seconds: float = 0.0
    daytime_sedentary_seconds: float = 0.0
    enmo_mg_seconds: float = 0.0
    enmo_seconds: float = 0.0
    seconds_by_intensity: dict[str, float] = field(default_factory=dict)
    sleep_sought_seconds: float = 0.0

    @classmethod
    def of(cls, timeline: Timeline, classes: Sequence[str], activities: Activities) -> Self:
        """The totals of these windows alone, without steps."""
        rates = window_rates(timeline, classes, np.zeros(len(timeline)), activities)
        return cls.of_epoch({name: rate @ timeline.seconds for name, rate in rates})

    @classmethod
    def of_epoch(cls, row: Mapping[str, Any]) -> Self:
        """The totals in one row of a table of epochs."""
        # Rounding removes the error of the running sums that the row was taken from.
        return cls.of_columns({name: round(float(each), 6) for name, each in row.items()})

    @classmethod
    def of_columns(cls, sums: Mapping[str, Any]) -> Self:
        named = {each.name: sums[each.name] for each in fields(cls) if each.name in sums}
        named |= {"seconds_by_activity": prefixed(sums, ACTIVITY)}
        return cls(prefixed(sums, CLASS), seconds_by_intensity=prefixed(sums, INTENSITY), **named)

    @classmethod
    def zero(cls, info: ModelInfo) -> Self:
        return cls.of(Timeline.empty(0), classes_of(info), Activities(info))

    def __add__(self, other: Self) -> Self:
        pairs = ((getattr(self, each.name), getattr(other, each.name)) for each in fields(self))
        return type(self)(*(_added(*pair) for pair in pairs))

    @property
    def classified_seconds(self) -> float:
        return sum(self.seconds.values())

    @property
    def waking_wear_seconds(self) -> float:
        return self.classified_seconds - self.sleep_period_seconds

    @property
    def spanned_seconds(self) -> float:
        return self.classified_seconds + self.not_worn_seconds + self.unclassified_seconds

    @property
    def mvpa_seconds(self) -> float:
        """Moderate to vigorous physical activity."""
        return sum(self.seconds_by_intensity.get(name, 0.0) for name in INTENSITIES[2:])

    @property
    def met_hours(self) -> float:
        return self.met_seconds / 3600

    @property
    def cadence(self) -> float | None:
        """Steps a minute while stepping."""
        return 60 * self.steps / self.stepping_seconds if self.stepping_seconds else None

    @property
    def enmo_mg(self) -> float | None:
        """The mean Euclidean norm minus one (ENMO) over wear time."""
        return self.enmo_mg_seconds / self.enmo_seconds if self.enmo_seconds else None

    def spanning(self, seconds: float) -> Self:
        """The same totals, with the rest of `seconds` as unclassified."""
        rest = seconds - self.classified_seconds - self.not_worn_seconds
        return replace(self, unclassified_seconds=max(rest, 0.0))

    def seconds_by_part(self, parts: Sequence[str]) -> dict[str, dict[str, float]]:
        """For classes such as `sitting/coughing`, the time of each activity and each breathing."""
        split: dict[str, dict[str, float]] = {part: defaultdict(float) for part in parts}
        for name, seconds in self.seconds.items():
            for part, value in zip(parts, name.split("/"), strict=False):
                split[part][value] += seconds
        return {part: dict(values) for part, values in split.items()}

    def gross_kcal(self, person: Person) -> float:
        return person.gross_kcal(self.classified_seconds, self.met_seconds, self.net_met_seconds)

    def net_kcal(self, person: Person) -> float:
        """The energy spent above resting."""
        return person.kcal(self.net_met_seconds)


def _added(one: Any, other: Any) -> Any:
    if isinstance(one, dict):
        return {name: one.get(name, 0.0) + other.get(name, 0.0) for name in one | other}
    return one + other
