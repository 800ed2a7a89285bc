"""The study's own splits, and who may be scored."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from harlab.windows.protocols import Protocol, SubjectFolds

SUBJECT_WISE, LEFT_OUT = "subject_wise", "left_out"
# Every choice of design was made on this fold's people, so no reported figure counts them.
TUNING_SEED = 0


@dataclass(frozen=True, kw_only=True)
class TuningFold(SubjectFolds):
    """Tests the tuning people under every seed, and trains on nobody from the `unseen` sets."""

    unseen: list[str]

    def test_windows(self, index: pd.DataFrame, fold: int) -> np.ndarray:
        return super().test_windows(index, TUNING_SEED)

    def unused_windows(self, index: pd.DataFrame, fold: int) -> np.ndarray:
        return index["dataset"].isin(self.unseen).to_numpy() & ~self.test_windows(index, fold)


@dataclass(frozen=True, kw_only=True)
class EveryoneButPdiot(Protocol):
    """PDIoT's even-numbered people draw the curves, and its odd-numbered ones are tested."""

    def fold_count(self, index: pd.DataFrame) -> int:
        return 1

    def test_windows(self, index: pd.DataFrame, fold: int) -> np.ndarray:
        return ((index["cohort"] == "pdiot") & index["subject"].str.contains("[13579]$")).to_numpy()

    def validation_windows(self, rest: pd.DataFrame, random: np.random.Generator) -> np.ndarray:
        return (rest["cohort"] == "pdiot").to_numpy()
