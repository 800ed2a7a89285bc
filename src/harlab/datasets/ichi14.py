"""ICHI14 (Borazio and others, 2014): nights in a sleep laboratory, with a sensor on the wrist."""

import io
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from harlab.datasets.archives import as_published, members
from harlab.datasets.duplicates import without_copies
from harlab.datasets.session import Bout, Session
from harlab.datasets.trial import Tally, Trial, runs_of

# The sensor ran at 100 Hz, and wrote a row only when its values changed.
RATE = 50
# The scale is not stated. This one gives 1 g at rest.
ZERO, COUNTS_PER_G = 128, 32
ASLEEP, AWAKE = "lying_asleep", "lying_awake"
# By the stage that polysomnography gave. 7 is movement, and 0 was not scored.
_LABELS = {**dict.fromkeys((1, 2, 3, 5), ASLEEP), 6: AWAKE, 7: AWAKE}


def read(source: Path, tally: Tally) -> Iterator[Trial]:
    """The files of people 34 and 38 share samples, under different labels."""
    nights = read_sessions(source, tally)
    yield from without_copies([trial for each in nights for trial in each.trials(tally)], tally)


def read_sessions(source: Path, tally: Tally) -> Iterator[Session]:
    """A session for each night. A letter after the person's number is the night's `setting`."""
    for name, content in members(source, r"ICHI14_dataset/data/p(\d+)([a-z]?)\.npy"):
        with as_published(name[0]):
            rows = np.load(io.BytesIO(content), allow_pickle=False)[["t", "x", "y", "z", "gt"]]
        seconds = (rows["t"] - rows["t"][0]) * 86400
        time = np.arange(int(seconds[-1] * RATE)) / RATE
        rows = rows[np.searchsorted(seconds, time, side="right") - 1]
        values = (np.array([rows[axis] for axis in "xyz"], np.float32).T - ZERO) / COUNTS_PER_G
        tally.read += len(time)
        bouts = [
            Bout(label, run.start / RATE, run.stop / RATE)
            for run in runs_of(rows["gt"])
            if (label := _LABELS.get(rows["gt"][run.start]))
        ]
        yield Session(str(int(name[1])), "wrist", time, values, bouts, name[2])
