"""The predicted class of each window."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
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
    `labels` index the model's classes. `met` is NaN for a model without MET values.
    `activities` index the model's activities, and are -1 for a model without any; so do
    `fine_activities` its fine ones. `intensities` count from 0 for sedentary to 3 for vigorous, and
    are -1 without METs.
    """

    start: np.ndarray
    end: np.ndarray
    seconds: np.ndarray
    labels: np.ndarray
    probabilities: np.ndarray
    met: np.ndarray
    activities: np.ndarray = field(default_factory=lambda: np.empty(0, int))
    fine_activities: np.ndarray = field(default_factory=lambda: np.empty(0, int))
    intensities: np.ndarray = field(default_factory=lambda: np.empty(0, int))

    def __post_init__(self) -> None:
        for name in ("activities", "fine_activities", "intensities"):
            if not len(getattr(self, name)):
                object.__setattr__(self, name, np.full(len(self), -1))

    def __len__(self) -> int:
        return len(self.start)

    @classmethod
    def empty(cls, classes: int) -> Self:
        nothing = np.empty(0)
        return cls(nothing, nothing, nothing, np.empty(0, int), np.empty((0, classes)), nothing)

    @property
    def spans(self) -> Spans:
        """The time that the windows stand for."""
        return Spans(self.end - self.seconds, self.end)

    def outside(self, spans: Spans) -> Self:
        """The windows that do not overlap `spans`."""
        return self[spans.overlap(self.start, self.end) < _TOUCHING_SECONDS]
