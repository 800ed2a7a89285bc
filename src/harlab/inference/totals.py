"""Time per class, and the energy that goes with it."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np

from harlab.inference.energy import Person
from harlab.inference.timeline import Timeline

# Walking at this many steps a minute takes about 3 METs.
BRISK_CADENCE = 100


@dataclass(frozen=True)
class Totals:
    """`seconds` by class, `not_worn_seconds` and `unclassified_seconds` add up to the time spanned.

    `idle_seconds` are among those not worn; `stepping_seconds` are among those with a class.
    `seconds_by_activity` divides `seconds` more finely, for a model that has activities.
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
    # These are known only for whole recordings. Sedentary time is asleep or waking, and the
    # daytime part of that lies outside the sleep periods.
    sleep_seconds: float = 0.0
    sleep_period_seconds: float = 0.0
    waking_sedentary_seconds: float = 0.0
    daytime_sedentary_seconds: float = 0.0
    enmo_mg_seconds: float = 0.0
    enmo_seconds: float = 0.0

    @classmethod
    def of(
        cls,
        timeline: Timeline,
        classes: Sequence[str],
        cadence: np.ndarray | None = None,
        activities: Collection[str] = (),
    ) -> Self:
        """`cadence` is each window's steps a minute."""
        cadence = np.zeros(len(timeline)) if cadence is None else cadence
        return cls(
            _seconds_by(classes, timeline.labels, timeline.seconds),
            met_seconds=float(timeline.met @ timeline.seconds),
            net_met_seconds=float(np.maximum(timeline.met - 1, 0) @ timeline.seconds),
            steps=float(cadence @ timeline.seconds) / 60,
            stepping_seconds=float(timeline.seconds[cadence > 0].sum()),
            brisk_seconds=float(timeline.seconds[cadence >= BRISK_CADENCE].sum()),
            seconds_by_activity=_seconds_by(activities, timeline.activities, timeline.seconds),
        )

    @classmethod
    def zero(cls, classes: Sequence[str], activities: Collection[str] = ()) -> Self:
        return cls(dict.fromkeys(classes, 0.0), seconds_by_activity=dict.fromkeys(activities, 0.0))

    def __add__(self, other: Self) -> Self:
        pairs = ((getattr(self, each.name), getattr(other, each.name)) for each in fields(self))
        return type(self)(*(_added(*pair) for pair in pairs))

    @property
    def classified_seconds(self) -> float:
        return sum(self.seconds.values())

    @property
    def spanned_seconds(self) -> float:
        return self.classified_seconds + self.not_worn_seconds + self.unclassified_seconds

    @property
    def cadence(self) -> float | None:
        """Steps a minute while stepping."""
        return 60 * self.steps / self.stepping_seconds if self.stepping_seconds else None

    @property
    def enmo_mg(self) -> float | None:
        """The mean by which acceleration exceeds 1 g."""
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
        return person.kcal(self.met_seconds)

    def net_kcal(self, person: Person) -> float:
        """What was spent above resting."""
        return person.kcal(self.net_met_seconds)


def _seconds_by(
    names: Collection[str], labels: np.ndarray, seconds: np.ndarray
) -> dict[str, float]:
    if not names:
        return {}
    return dict(
        zip(names, np.bincount(labels, seconds, len(names)).astype(float).tolist(), strict=True)
    )


def _added(one: Any, other: Any) -> Any:
    if isinstance(one, dict):
        return {name: one.get(name, 0.0) + other.get(name, 0.0) for name in one | other}
    return one + other
