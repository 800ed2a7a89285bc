"""A split for a small study, in which no person can be spared for validation alone."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from harlab.conventions import ROLES, TEST, TRAIN, VALIDATION
from harlab.errors import HarlabError
from harlab.windows.protocols import UNUSED, SubjectFolds

_MOST_FOLDS = 5
# Whole recordings are held out if they come within this factor of the share that is wanted.
_LEEWAY = 2


@dataclass(frozen=True, kw_only=True)
class FewPeople(SubjectFolds):
    """A subject-wise split with `strangers_from` people or more, and else a chronological one.

    The chronological split tests the last `test_share` of each person's activity. Validation
    always takes the end of the training data in that way. `overlap` is that of the windows.
    """

    strangers_from: int | None
    test_share: float
    overlap: float
    folds: int | None = None
    validates_in_time: ClassVar[bool] = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 < self.test_share < 1:
            raise HarlabError("split.test_share must be between 0 and 1")

    def is_leaky(self, index: pd.DataFrame) -> bool:
        return index["person"].nunique() < max(2, self.strangers_from or math.inf)

    def fold_count(self, index: pd.DataFrame) -> int:
        return 1 if self.is_leaky(index) else min(index["person"].nunique(), _MOST_FOLDS)

    def roles(self, index: pd.DataFrame, seed: int) -> pd.Categorical:
        roles = np.full(len(index), TRAIN, object)
        if self.is_leaky(index):
            self._hold_out_ends(index, roles, TEST, self.test_share)
        else:
            roles[self.test_windows(index, seed % self.fold_count(index))] = TEST
        self._hold_out_ends(index, roles, VALIDATION, self.validation_share)
        if not {TEST, VALIDATION} <= set(roles):
            raise HarlabError(
                f"{len(index)} windows are too few to hold any out; "
                "record each activity for half a minute or more"
            )
        return pd.Categorical(roles, [*ROLES, UNUSED])

    def _hold_out_ends(
        self, index: pd.DataFrame, roles: np.ndarray, role: str, share: float
    ) -> None:
        rest = index.reset_index(drop=True)[roles == TRAIN]
        for _, own in rest.groupby(["person", "dataset", "placement", "label"]):
            trained, first_held = self._boundary(own["segment"].to_numpy(), share)
            if trained > 0:
                roles[own.index[trained:first_held]] = UNUSED
                roles[own.index[first_held:]] = role

    def _boundary(self, segments: np.ndarray, share: float) -> tuple[int, int]:
        """Where training ends and what is held out begins. No sample is on both sides."""
        count, wanted = len(segments), len(segments) * share
        starts = np.flatnonzero(np.diff(segments)) + 1
        if len(starts):
            nearest = int(starts[np.abs(count - starts - wanted).argmin()])
            if wanted / _LEEWAY <= count - nearest <= wanted * _LEEWAY:
                return nearest, nearest
        first_held = count - math.ceil(wanted)
        sharing_samples = math.ceil(round(1 / (1 - self.overlap), 6)) - 1
        return first_held - sharing_samples, first_held
