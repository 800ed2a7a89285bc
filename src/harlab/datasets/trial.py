"""What a data set reader yields, and its account of what it left out."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from harlab.conventions import CHANNELS

UNLABELLED = ""


@dataclass(frozen=True)
class Trial:
    """One person's samples: `time` in seconds, `values` as `[sample, channel]`.

    The label is an activity, or `activity/breathing`. A continuous recording has one for each
    sample, which is empty where nobody gave any. Three channels mean no gyroscope. `placement`
    is where the device was carried, if the reader knows. `recording` names the samples' origin,
    and `time` then counts from its beginning.
    """

    subject: str
    label: str | pd.Categorical
    time: np.ndarray
    values: np.ndarray
    channels: tuple[str, ...] = CHANNELS
    placement: str = ""
    recording: str = ""

    def __getitem__(self, rows: slice | np.ndarray) -> "Trial":
        label = self.label if isinstance(self.label, str) else self.label[rows]
        return replace(self, label=label, time=self.time[rows], values=self.values[rows])

    def bouts(self) -> Iterator["Trial"]:
        """Each stretch that has one label, in the order of time."""
        if isinstance(self.label, str):
            yield self
            return
        for rows in runs_of(self.label.codes):
            label = self.label.categories[self.label.codes[rows.start]]
            yield replace(self, label=label, time=self.time[rows], values=self.values[rows])


@dataclass
class Tally:
    """Rows read, rows dropped by reason, quirks that were mended without loss, and notes."""

    read: int = 0
    dropped: Counter[str] = field(default_factory=Counter)
    mended: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    # Whether samples that two people share were kept.
    is_leaky: bool = False


def runs_of(codes: np.ndarray) -> list[slice]:
    """The stretches in which the code stays the same."""
    edges = [0, *(np.flatnonzero(codes[1:] != codes[:-1]) + 1).tolist(), len(codes)]
    return [slice(first, stop) for first, stop in pairwise(edges) if stop > first]
