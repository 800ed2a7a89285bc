"""Ways to choose test windows. A seed always gets the same split, whichever others are run."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from harlab.conventions import ROLES, TEST, TRAIN, VALIDATION
from harlab.errors import HarlabError

# The role of windows that are dropped because they would leak a test person or placement, or
# that lie outside the share of labels.
UNUSED = "unused"
_FOR_FEW_PEOPLE = "split=few_people takes any number"


@dataclass(frozen=True, kw_only=True)
class Protocol(ABC):
    """An evaluation protocol. Seed `s` tests fold `s % fold_count`.

    `validation_share` is a share of what is not tested. `label_share` is the share of the training
    and of the validation windows that are used.
    """

    validation_share: float
    shuffle_seed: int
    label_share: float = 1
    # Whether one person can be in both the training and the test set.
    leaky: ClassVar[bool] = False
    # Whether validation has windows of the training people, in place of people of its own.
    validates_in_time: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if not 0 < self.validation_share < 1:
            raise HarlabError("split.validation_share must be between 0 and 1")
        if not 0 < self.label_share <= 1:
            raise HarlabError("split.label_share must be above 0 and at most 1, as in 0.1 for 10%")

    def is_leaky(self, index: pd.DataFrame) -> bool:
        return self.leaky

    @abstractmethod
    def fold_count(self, index: pd.DataFrame) -> int: ...

    @abstractmethod
    def test_windows(self, index: pd.DataFrame, fold: int) -> np.ndarray:
        """A mask over the windows."""

    def unused_windows(self, index: pd.DataFrame, fold: int) -> np.ndarray:
        return np.zeros(len(index), bool)

    def validation_windows(self, rest: pd.DataFrame, random: np.random.Generator) -> np.ndarray:
        people = _shuffled(rest, random)
        if len(people) < 2:
            raise HarlabError(
                f"too few people: {len(people)} left beside the test people, "
                f"and training and validation need one each; {_FOR_FEW_PEOPLE}"
            )
        count = int(np.clip(round(len(people) * self.validation_share), 1, len(people) - 1))
        return rest["person"].isin(_stratified_sample(people, count)).to_numpy()

    def roles(self, index: pd.DataFrame, seed: int) -> pd.Categorical:
        """The role of each window."""
        fold = seed % self.fold_count(index)
        test, unused = self.test_windows(index, fold), self.unused_windows(index, fold)
        roles = np.where(test, TEST, UNUSED).astype(object)
        rest, random = ~(test | unused), np.random.default_rng([self.shuffle_seed, seed])
        roles[rest] = np.where(self.validation_windows(index[rest], random), VALIDATION, TRAIN)
        return pd.Categorical(roles, [*ROLES, UNUSED])

    def labelled_roles(self, index: pd.DataFrame, seed: int) -> pd.Categorical:
        """The roles under `label_share`. Each class keeps a window, and smaller shares nest."""
        roles = self.roles(index, seed)
        if self.label_share < 1:
            draws = np.random.default_rng([self.shuffle_seed, seed, 1]).random(len(index))
            classes = index.filter(["target", "activity"]).assign(role=np.asarray(roles))
            groups = classes.assign(draw=draws).groupby(list(classes))["draw"]
            wanted = (groups.transform("size") * self.label_share).round().clip(lower=1)
            roles[(groups.rank() > wanted).to_numpy() & (roles != TEST)] = UNUSED
        return roles


@dataclass(frozen=True, kw_only=True)
class SubjectFolds(Protocol):
    """Subject-wise k-fold, stratified by data set. No `folds` means leave-one-subject-out."""

    folds: int | None
    # Cohorts that are assigned to folds last, so that adding one moves nobody else.
    dealt_last: Sequence[str] = ()

    def fold_count(self, index: pd.DataFrame) -> int:
        people = index["person"].nunique()
        if self.folds is not None and self.folds < 2:
            raise HarlabError("split.folds must be 2 or more")
        if self.folds is not None and people < self.folds:
            advice = "lower split.folds" if people > 2 else _FOR_FEW_PEOPLE
            raise HarlabError(f"too few people: {people} for {self.folds} folds; {advice}")
        return self.folds or people

    def test_windows(self, index: pd.DataFrame, fold: int) -> np.ndarray:
        random = np.random.default_rng(self.shuffle_seed)
        is_last = index["cohort"].isin(self.dealt_last)
        people = [*_shuffled(index[~is_last], random), *_shuffled(index[is_last], random)]
        return index["person"].isin(people[fold :: self.fold_count(index)]).to_numpy()


@dataclass(frozen=True, kw_only=True)
class SortedFolds(Protocol):
    """People are sorted and dealt in turn into `folds`, or one each if they are fewer.

    Validation takes random windows of the training people.
    """

    folds: int
    # If not, person 10 comes before person 2.
    by_number: bool = True
    validates_in_time: ClassVar[bool] = True

    def fold_count(self, index: pd.DataFrame) -> int:
        if (count := min(self.folds, index["person"].nunique())) < 2:
            raise HarlabError("this protocol needs 2 or more people, and split.folds of 2 or more")
        return count

    def test_windows(self, index: pd.DataFrame, fold: int) -> np.ndarray:
        people = sorted(index["person"].unique(), key=_padded if self.by_number else str)
        return index["person"].isin(people[fold :: self.fold_count(index)]).to_numpy()

    def validation_windows(self, rest: pd.DataFrame, random: np.random.Generator) -> np.ndarray:
        return random.permutation(len(rest)) < int(len(rest) * self.validation_share)


@dataclass(frozen=True, kw_only=True)
class DatasetFolds(Protocol):
    """Leave-one-dataset-out; or, if `test` is given, one fold that tests those data sets."""

    test: list[str] | None = None
    column: ClassVar[str] = "dataset"
    noun: ClassVar[str] = "data set"

    def fold_count(self, index: pd.DataFrame) -> int:
        return 1 if self.test else index[self.column].nunique()

    def test_windows(self, index: pd.DataFrame, fold: int) -> np.ndarray:
        names = list(index[self.column].unique())
        held_out = self.test or [names[fold]]
        if unknown := [name for name in held_out if name not in names]:
            raise HarlabError(f"split.test names {unknown[0]}; choose from {', '.join(names)}")
        if set(held_out) == set(names):
            raise HarlabError(f"testing on {', '.join(names)} leaves no {self.noun} to train on")
        return index[self.column].isin(held_out).to_numpy()


@dataclass(frozen=True, kw_only=True)
class PlacementFolds(DatasetFolds):
    """Leave-one-placement-out, with test people who are never trained on at any placement.

    Of the people who wore a device both there and elsewhere, `tested_share` are tested there, and
    the others are trained on elsewhere.
    """

    tested_share: float
    column: ClassVar[str] = "placement"
    noun: ClassVar[str] = "placement"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 < self.tested_share <= 1:
            raise HarlabError("split.tested_share must be above 0 and at most 1")

    def test_windows(self, index: pd.DataFrame, fold: int) -> np.ndarray:
        there = super().test_windows(index, fold)
        return there & self._of_tested_people(index, there)

    def unused_windows(self, index: pd.DataFrame, fold: int) -> np.ndarray:
        there = super().test_windows(index, fold)
        return there != self._of_tested_people(index, there)

    def _of_tested_people(self, index: pd.DataFrame, there: np.ndarray) -> np.ndarray:
        elsewhere = index["person"].isin(index["person"][~there].unique()).to_numpy()
        both = _shuffled(index[there & elsewhere], np.random.default_rng(self.shuffle_seed))
        tested = _stratified_sample(both, math.ceil(len(both) * self.tested_share))
        return ~elsewhere | index["person"].isin(tested).to_numpy()


@dataclass(frozen=True, kw_only=True)
class RandomWindows(Protocol):
    """Stratified folds over windows. Leaky: it exists to compare with published figures."""

    folds: int
    leaky: ClassVar[bool] = True

    def fold_count(self, index: pd.DataFrame) -> int:
        return self.folds

    def test_windows(self, index: pd.DataFrame, fold: int) -> np.ndarray:
        from sklearn.model_selection import StratifiedKFold  # A second that few stages need.

        folds = StratifiedKFold(self.folds, shuffle=True, random_state=self.shuffle_seed)
        _, rows = list(folds.split(index, index["target"]))[fold]
        return np.isin(np.arange(len(index)), rows)

    def validation_windows(self, rest: pd.DataFrame, random: np.random.Generator) -> np.ndarray:
        return random.random(len(rest)) < self.validation_share


def _padded(name: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(20), name)


def _stratified_sample(people: np.ndarray, count: int) -> np.ndarray:
    """Take `count` people at even steps. They are sorted by cohort, so each is in proportion."""
    return people[((np.arange(count) + 0.5) * len(people) / max(count, 1)).astype(int)]


def _shuffled(index: pd.DataFrame, random: np.random.Generator) -> np.ndarray:
    """All people, sorted by cohort and shuffled within each."""
    cohorts = (sorted(windows["person"].unique()) for _, windows in index.groupby("cohort"))
    return np.array([person for people in cohorts for person in random.permutation(people)])
