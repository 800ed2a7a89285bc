"""The predicted class of each window."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from harlab.inference.spans import Spans

_TOUCHING_SECONDS = 0.05


@dataclass(frozen=True, eq=False)
class Columns:
    """A table whose fields are arrays of equal length."""

    def __getitem__(self, rows: slice | np.ndarray) -> Self:
        return type(self)(*(getattr(self, each.name)[rows] for each in fields(self)))

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        names = [each.name for each in fields(cls)]
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))


@dataclass(frozen=True, eq=False)
class Timeline(Columns):
    """A row per window, from `start` to `end` on the clock of the samples.

    Windows overlap, so each stands for only its last `seconds`, which no earlier one covered.
    `labels` index `Model.classes`, and `intensities` count from 0 for sedentary to 3 for vigorous.
    `activities` and `fine_activities` index the model's. What a model lacks is -1, or NaN in `met`.
    `sizes` are the standard deviation of the acceleration's magnitude, smoothed.
    """

    start: np.ndarray
    end: np.ndarray
    seconds: np.ndarray
    labels: np.ndarray
    probabilities: np.ndarray
    met: np.ndarray
    activities: np.ndarray
    fine_activities: np.ndarray
    intensities: np.ndarray
    sizes: np.ndarray

    def __len__(self) -> int:
        return len(self.start)

    @classmethod
    def empty(cls, classes: int) -> Self:
        real, whole = np.empty(0), np.empty(0, int)
        return cls(real, real, real, whole, np.empty((0, classes)), real, whole, whole, whole, real)

    @property
    def middle(self) -> np.ndarray:
        return self.end - self.seconds / 2

    @property
    def spans(self) -> Spans:
        """The time that the windows stand for."""
        return Spans(self.end - self.seconds, self.end)

    def outside(self, spans: Spans) -> Self:
        """The windows that do not overlap `spans`."""
        return self[spans.overlap(self.start, self.end) < _TOUCHING_SECONDS]
