"""The sampling rate, not counting gaps and spells in which a sensor is throttled."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from harlab.recordings.limits import LEAST_FILLED_HZ, PAUSE_SECONDS

_BLOCK_ROWS = 2**16
# So many long steps in a row are a low rate, and fewer are jitter or gaps.
_LEAST_SLOW_STEPS = 5
_SLOWEST_STEP_SECONDS = 60
_LEAST_FAST_SECONDS = 3


@dataclass(frozen=True)
class SamplingStats:
    """The count and duration of the steps between samples: normal, throttled, and gaps."""

    steps: int = 0
    seconds: float = 0
    slow_steps: int = 0
    slow_seconds: float = 0
    gaps: int = 0
    gap_seconds: float = 0

    @classmethod
    def of(cls, time: np.ndarray) -> Self:
        rows = rows_after_steps_over(time, 1 / LEAST_FILLED_HZ)
        lengths = time[rows] - time[rows - 1]
        is_short = lengths < _SLOWEST_STEP_SECONDS
        spells = np.cumsum((np.diff(rows, prepend=0) > 1) | ~is_short)
        is_slow = is_short & (np.bincount(spells)[spells] >= _LEAST_SLOW_STEPS)
        slow, gaps = lengths[is_slow], lengths[~is_slow & (lengths > PAUSE_SECONDS)]
        steps, span = len(time) - 1 - len(slow) - len(gaps), time[-1] - time[0]
        return cls(
            steps, span - slow.sum() - gaps.sum(), len(slow), slow.sum(), len(gaps), gaps.sum()
        )

    def __add__(self, other: Self) -> Self:
        return type(self)(**{name: own + getattr(other, name) for name, own in vars(self).items()})

    @property
    def rate(self) -> float:
        """The rate of the normal steps; or of the slow ones or the gaps, if those dominate."""
        if self.slow_steps and self.seconds < _LEAST_FAST_SECONDS:
            return float(self.slow_steps / self.slow_seconds)
        if self.gaps > self.steps:
            return float(self.gaps / self.gap_seconds)
        return float(self.steps / self.seconds)

    @property
    def notes(self) -> list[str]:
        if self.slow_seconds < 1:
            return []
        rate = f"about {self.slow_steps / self.slow_seconds:.2g} Hz"
        return [f"{self.slow_seconds:,.0f} s are at {rate}, too slow to classify unless still"]


def rows_after_steps_over(time: np.ndarray, seconds: float) -> np.ndarray:
    """The rows that follow a step longer than `seconds`, found block by block to save memory."""
    firsts = range(0, max(len(time), 1), _BLOCK_ROWS)
    steps = ((first, np.diff(time[first : first + _BLOCK_ROWS + 1])) for first in firsts)
    return np.concatenate([np.flatnonzero(s > seconds) + first + 1 for first, s in steps])
