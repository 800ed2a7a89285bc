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
        if "start" in index:
            roles[(roles == TRAIN) & self._overlaps(index, roles == role)] = UNUSED

    def _overlaps(self, index: pd.DataFrame, is_held: np.ndarray) -> np.ndarray:
        """The windows that share samples with held ones, as they do if they slide across labels."""
        recordings = index.groupby(["dataset", "recording"]).ngroup().to_numpy()
        starts = index["start"].to_numpy()
        hops = np.diff(starts)[np.diff(index["segment"]) == 0]
        # A little less than a window, whose hop is rounded.
        seconds = 0.97 * np.median(hops if len(hops) else 0) / (1 - self.overlap)
        overlaps = np.zeros(len(index), bool)
        for step in range(1, math.ceil(1 / (1 - self.overlap))):
            is_near = abs(starts[step:] - starts[:-step]) < seconds
            is_near &= recordings[step:] == recordings[:-step]
            overlaps[step:] |= is_near & is_held[:-step]
            overlaps[:-step] |= is_near & is_held[step:]
        return overlaps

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
