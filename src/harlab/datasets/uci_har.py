"""UCI HAR's raw recordings (Reyes-Ortiz, Oneto, Samà, Parra and Anguita, 2015): g, 50 Hz."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from harlab.datasets.archives import members
from harlab.datasets.trial import Tally, Trial

RATE = 50
ACTIVITIES = {1: "walking", 2: "upstairs", 3: "downstairs", 4: "sitting", 5: "standing", 6: "lying"}
TRANSITIONS = {
    7: "stand_to_sit",
    8: "sit_to_stand",
    9: "sit_to_lie",
    10: "lie_to_sit",
    11: "stand_to_lie",
    12: "lie_to_stand",
}


@dataclass(frozen=True)
class LabelledRecording:
    """One continuous recording. A span's activity is None if its transition is left out."""

    subject: str
    values: np.ndarray
    spans: list[tuple[str | None, slice]]


def read(source: Path, tally: Tally, transitions: bool = False) -> Iterator[Trial]:
    for recording in read_recordings(source, transitions):
        tally.read += len(recording.values)
        labelled = np.zeros(len(recording.values), bool)
        for activity, span in recording.spans:
            labelled[span] = True
            values = recording.values[span]
            if activity is None:
                tally.dropped["postural transition"] += len(values)
            else:
                time = np.arange(len(values)) / RATE
                yield Trial(recording.subject, activity, time, values, placement="waist")
        tally.dropped["no label"] += int((~labelled).sum())


def read_recordings(source: Path, transitions: bool = False) -> Iterator[LabelledRecording]:
    names = ACTIVITIES | TRANSITIONS if transitions else ACTIVITIES
    tables = {
        name[1]: pd.read_csv(io.BytesIO(content), sep=r"\s+", header=None)
        for name, content in members(source, r"RawData/(labels|(?:acc|gyro)_exp\d+_user\d+)\.txt")
    }
    for (experiment, user), labels in tables["labels"].groupby([0, 1]):
        suffix = f"exp{experiment:02d}_user{user:02d}"
        yield LabelledRecording(
            subject=str(user),
            values=np.hstack([tables[f"acc_{suffix}"], tables[f"gyro_{suffix}"]]),
            spans=[
                (names.get(activity), slice(first - 1, last))  # 1-based and inclusive
                for activity, first, last in labels[[2, 3, 4]].to_numpy()
            ],
        )
