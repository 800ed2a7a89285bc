"""WISDM as design B takes it: each row is the next sample at 20 Hz, whatever its timestamp."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from harlab.datasets import wisdm
from harlab.datasets.trial import Tally, Trial

_NOMINAL_HZ = 20


def read(source: Path, tally: Tally) -> Iterator[Trial]:
    for trial in wisdm.read(source, tally):
        yield replace(trial, time=np.arange(len(trial.time)) / _NOMINAL_HZ)
