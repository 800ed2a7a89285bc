"""Time per class, and the energy that goes with it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from harlab.inference.energy import Person
from harlab.inference.timeline import Timeline


@dataclass(frozen=True)
class Totals:
    """`seconds` by class and `unclassified_seconds` add up to the time that was spanned."""

    seconds: dict[str, float]
    unclassified_seconds: float = 0.0
    met_seconds: float = 0.0
    net_met_seconds: float = 0.0

    @classmethod
    def of(cls, timeline: Timeline, classes: Sequence[str]) -> Self:
        seconds = np.bincount(timeline.labels, timeline.seconds, len(classes)).astype(float)
        return cls(
            dict(zip(classes, seconds.tolist(), strict=True)),
            met_seconds=float(timeline.met @ timeline.seconds),
            net_met_seconds=float(np.maximum(timeline.met - 1, 0) @ timeline.seconds),
        )

    def __add__(self, other: Self) -> Self:
        return type(self)(
            {name: seconds + other.seconds[name] for name, seconds in self.seconds.items()},
            self.unclassified_seconds + other.unclassified_seconds,
            self.met_seconds + other.met_seconds,
            self.net_met_seconds + other.net_met_seconds,
        )

    @property
    def classified_seconds(self) -> float:
        return sum(self.seconds.values())

    def spanning(self, seconds: float) -> Self:
        """The same totals, with the rest of `seconds` as unclassified."""
        rest = max(seconds - self.classified_seconds, 0.0)
        return type(self)(self.seconds, rest, self.met_seconds, self.net_met_seconds)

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
