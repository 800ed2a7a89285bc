"""What a report divides time into: intensities by METs, or the classes of a model without those."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from harlab.inference import Timeline, Totals
from harlab.inference.energy import INTENSITIES, has_mets
from harlab.inference.totals import CLASS, INTENSITY
from harlab.runtime import ModelInfo


@dataclass(frozen=True)
class Levels:
    """Classes and intensities can have the same names, so a report shows only one of the two."""

    names: list[str]
    are_intensities: bool

    @classmethod
    def of(cls, info: ModelInfo) -> Self:
        are_intensities = bool(info.activities) and has_mets(info)
        return cls(list(INTENSITIES) if are_intensities else info.classes, are_intensities)

    @property
    def prefix(self) -> str:
        """Column prefix in the epoch table."""
        return INTENSITY if self.are_intensities else CLASS

    @property
    def title(self) -> str:
        return self.prefix.strip()

    def of_windows(self, timeline: Timeline) -> np.ndarray:
        return timeline.intensities if self.are_intensities else timeline.labels

    def rows(self, totals: Totals) -> dict[str, float]:
        """The seconds of each level, then those not worn and unclassified."""
        seconds = totals.seconds_by_intensity if self.are_intensities else totals.seconds
        not_worn = {"not worn": totals.not_worn_seconds} if totals.not_worn_seconds else {}
        return seconds | not_worn | {"unclassified": totals.unclassified_seconds}
