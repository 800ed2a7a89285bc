"""Slade, Kochenderfer, Delp and Collins (2021): a sensor on the thigh, with measured energy.

Only strides are published, each stretched to 30 samples. They are stretched back and joined, so
the signal is rebuilt, and has almost nothing above 8 Hz.
"""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harlab.conventions import STANDARD_GRAVITY
from harlab.datasets.archives import members
from harlab.datasets.duplicates import without_copies
from harlab.datasets.trial import Tally, Trial

# A standard MET is 1 kcal for each kilogram and hour.
WATTS_PER_KG = 1.163
_JOULES_PER_KCAL = 4184
STRIDE_SAMPLES = 30
# The readme calls 8, 11 and 12 biking, but their signals are an upright gait. That correction, and
# the two below, are model-labelled.
CONDITIONS = {
    **dict.fromkeys([2, 14, 3, 15, 4], "walking"),
    **dict.fromkeys([5, 16, 6, 17, 7], "running"),
    **dict.fromkeys([18, 19], "upstairs"),
    **dict.fromkeys([20, 21], "cycling"),
    **dict.fromkeys([8, 11, 12], "miscellaneous"),
}
# The stairs and the bike of person 40 are exchanged whole, and of person 26 the two bike values.
_OTHER_CONDITION = {(40, 18): 20, (40, 19): 21, (40, 20): 18, (40, 21): 19}
_OTHER_WATTS = {(26, 20): 21, (26, 21): 20}


@dataclass(frozen=True)
class MeasuredBout:
    """One condition, with its steady metabolic rate by respirometry."""

    trial: Trial
    condition: int
    watts: float
    weight_kg: float
    height_cm: float
    age_years: float
    sex: str

    @property
    def met(self) -> float:
        return self.watts / self.weight_kg / WATTS_PER_KG

    @property
    def kcal_per_hour(self) -> float:
        return self.watts * 3600 / _JOULES_PER_KCAL


def read(source: Path, tally: Tally) -> Iterator[Trial]:
    trials = [bout.trial for bout in read_bouts(source)]
    tally.read += sum(len(each.time) for each in trials)
    yield from without_copies(trials, tally)


def read_bouts(source: Path) -> Iterator[MeasuredBout]:
    tables = {
        (name[3], int(name[1]), int(name[2])): np.loadtxt(
            io.BytesIO(content), delimiter=",", ndmin=2
        )
        for name, content in members(source, r"training_data/S(\d+)_C(\d+)/([xy])\.csv")
    }
    for person, folder in sorted(key[1:] for key in tables if key[0] == "x"):
        strides = tables["x", person, folder]
        watts = tables["y", person, _OTHER_WATTS.get((person, folder), folder)].mean()
        condition = _OTHER_CONDITION.get((person, folder), folder)
        age, is_male, kg, metres = strides[0, :4]
        trial = Trial(str(person), CONDITIONS[condition], *_joined(strides), placement="thigh")
        sex = "male" if is_male else "female"
        yield MeasuredBout(trial, condition, watts, kg, 100 * metres, age, sex)


def _joined(strides: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    seconds = strides[:, 4:5]
    time = seconds.cumsum(0) - seconds + seconds * np.arange(STRIDE_SAMPLES) / STRIDE_SAMPLES
    channels = strides[:, 5:].reshape(-1, 6, STRIDE_SAMPLES).transpose(0, 2, 1).reshape(-1, 6)
    return time.ravel(), np.hstack([channels[:, 3:] / STANDARD_GRAVITY, channels[:, :3]])
