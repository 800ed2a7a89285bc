"""The Oxford step counter project's walks: Android phones in seven places, m/s², 100 to 400 Hz."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harlab.conventions import STANDARD_GRAVITY
from harlab.datasets.archives import columns_of, members
from harlab.datasets.trial import Tally, Trial
from harlab.errors import HarlabError

PLACEMENTS = {
    "armband": "upper_arm",
    "backpocket": "back_pocket",
    "bag": "bag",
    "purse": "bag",
    "frontpocket": "front_pocket",
    "hand": "hand",
    "inhand": "hand",
    "neckpouch": "neck_pouch",
    "swingingarm": "swinging_hand",
}
_AXES = ["double"] * 3
_PLACEMENT = f"((?i:{'|'.join(PLACEMENTS)}))"


@dataclass(frozen=True)
class CountedWalk:
    """A walk of the `validation` folder, with its steps by a foot sensor and by the authors."""

    user: str
    placement: str
    time: np.ndarray
    values: np.ndarray
    true_steps: int
    authors_steps: int


def read(source: Path, tally: Tally, folders: Sequence[str]) -> Iterator[Trial]:
    readers = {"optimisation": _optimisation, "validation": _validation}
    for folder in folders:
        if folder not in readers:
            raise HarlabError(f"oxford has no folder {folder}; choose from {', '.join(readers)}")
        for trial in readers[folder](source):
            tally.read += len(trial.time)
            yield trial


def read_validation(source: Path) -> Iterator[CountedWalk]:
    for name, content in members(source, rf"validation/(user\d+)_{_PLACEMENT}_\d+\.csv"):
        types = ["int64", *_AXES, "int64", "int64"]
        nanoseconds, *axes, by_authors, true = columns_of(content, name[0], types)
        # Both counts run on from row to row.
        steps = int(true[-1] - true[0]), int(by_authors[-1] - by_authors[0])
        yield CountedWalk(name[1], PLACEMENTS[name[2].lower()], *_motion(nanoseconds, axes), *steps)


def _validation(source: Path) -> Iterator[Trial]:
    for walk in read_validation(source):
        yield Trial(walk.user, "walking", walk.time, walk.values, placement=walk.placement)


def _optimisation(source: Path) -> Iterator[Trial]:
    """The `optimisation` walks, with the walkers' names replaced by numbers and no patients."""
    folder = rf"optimisation/data/(?![^/]*Patient)[^/_]+_([^/_]+)_[^/_]+_{_PLACEMENT}_\d+"
    walks = list(members(source, rf"{folder}/accelerometer\.csv"))
    people = sorted({name[1] for name, _ in walks})
    for name, content in walks:
        subject, placement = str(people.index(name[1]) + 1), PLACEMENTS[name[2].lower()]
        nanoseconds, _, *axes = columns_of(content, name[0], ["int64", "int64", *_AXES])
        yield Trial(subject, "walking", *_motion(nanoseconds, axes), placement=placement)


def _motion(nanoseconds: np.ndarray, axes: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    return (nanoseconds - nanoseconds[0]) / 1e9, np.column_stack(axes) / STANDARD_GRAVITY
