"""A continuous recording with its labelled bouts."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from harlab.datasets.trial import Tally, Trial


@dataclass(frozen=True)
class Bout:
    """A labelled interval, in seconds on the session's clock. `pace` is the instructed speed."""

    label: str
    start: float
    end: float
    pace: str = ""


@dataclass(frozen=True)
class Session:
    """One person's continuous recording. Each `setting`, such as free living, is scored apart."""

    subject: str
    placement: str
    time: np.ndarray
    values: np.ndarray
    bouts: list[Bout]
    setting: str = ""

    @classmethod
    def of(cls, trial: Trial) -> "Session":
        whole = Bout(trial.label, trial.time[0], trial.time[-1])
        return cls(trial.subject, trial.placement, trial.time, trial.values, [whole])

    def rows(self, bout: Bout, margin: float = 0) -> slice:
        return slice(*np.searchsorted(self.time, [bout.start - margin, bout.end + margin]))

    def trials(self, tally: Tally, margin: float = 0) -> Iterator[Trial]:
        """A trial for each bout, widened by `margin` seconds so that windows can cross its ends."""
        unlabelled = len(self.time)
        for bout in self.bouts:
            if count := len(self.time[self.rows(bout)]):
                rows = self.rows(bout, margin)
                time, values = self.time[rows], self.values[rows]
                yield Trial(self.subject, bout.label, time, values, placement=self.placement)
            unlabelled -= count
        tally.dropped["no activity"] += unlabelled
