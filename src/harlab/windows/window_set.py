"""Labelled windows on disk: a memory-mapped array, so that parallel jobs share one copy."""

from dataclasses import asdict, dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from harlab.conventions import UNKNOWN_PLACEMENT
from harlab.storage import read_json, write_json

FEWEST_SAMPLES = 8
# The target of time that is unlabelled or ignored.
NO_CLASS = -1
# A column that an index has only if some of its people share samples, so that no split is sound.
LEAKY = "leaky"


@dataclass(frozen=True)
class Problem:
    """All that a model must know of its input and output."""

    task: str
    classes: list[str]
    channels: list[str]
    rate: float
    samples: int
    hop: int
    # The class of each activity that is learned, if the classes are sums of activities.
    activities: dict[str, str] = field(default_factory=dict)
    # If any activity is learned in parts, such as stairs up and down: the parts of every one.
    parts: dict[str, list[str]] = field(default_factory=dict)

    @property
    def learned(self) -> "Problem":
        """What a network tells apart: the activities if there are any, and else the classes."""
        return replace(self, classes=list(self.activities or self.classes), activities={})

    def whole_of(self, part: str) -> str:
        return next((name for name, parts in self.parts.items() if part in parts), part)


@dataclass(frozen=True)
class WindowSet:
    """`values` is `[window, sample, channel]`, and `index` has a row for each window.

    Its columns: dataset, cohort, subject, person (`cohort/subject`), placement, label, target
    (the class's number), segment, recording and start (the seconds from its beginning), and
    `activity` (see `Task.fine_activity_of`) if the task has activities. Data sets of one cohort
    were recorded on the same people.

    `timeline` has the true bouts of the continuous recordings over which windows slide across
    labels: dataset, recording, person, start, end and target, which may be `NO_CLASS`.
    """

    problem: Problem
    values: np.ndarray
    index: pd.DataFrame
    timeline: pd.DataFrame = field(default_factory=pd.DataFrame)

    @classmethod
    def load(cls, folder: str | PathLike[str]) -> Self:
        folder = Path(folder)
        problem = Problem(**read_json(folder / "problem.json"))
        index = with_placement(pd.read_parquet(folder / "index.parquet"))
        file = folder / "timeline.parquet"
        timeline = pd.read_parquet(file) if file.exists() else pd.DataFrame()
        return cls(problem, load_array(folder / "windows.npy"), index, timeline)

    def save(self, folder: Path) -> None:
        write_json(folder / "problem.json", asdict(self.problem))
        self.index.to_parquet(folder / "index.parquet", index=False)
        if len(self.timeline):
            self.timeline.to_parquet(folder / "timeline.parquet", index=False)
        np.save(folder / "windows.npy", np.ascontiguousarray(self.values))


@dataclass(frozen=True)
class Split:
    """The row numbers in a window set that one fold trains, validates and tests on."""

    train: np.ndarray
    validation: np.ndarray
    test: np.ndarray


def with_placement(table: pd.DataFrame) -> pd.DataFrame:
    """The table with a column `placement`, which those of the first release lack."""
    return table if "placement" in table else table.assign(placement=UNKNOWN_PLACEMENT)


def load_array(path: Path) -> np.ndarray:
    # Copy-on-write, since torch refuses to wrap a read-only array.
    return np.asarray(np.load(path, mmap_mode="c"))
