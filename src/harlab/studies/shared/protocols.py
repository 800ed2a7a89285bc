"""Split protocols that only studies use."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from harlab.conventions import ROLES, TEST, TRAIN
from harlab.pipeline.schema import Experiment
from harlab.studies.shared.held_out import DEVELOPMENT_SEED
from harlab.windows.few_people import FewPeople
from harlab.windows.protocols import UNUSED, Protocol, SubjectFolds

ALL_PEOPLE, SAME_PERSON = "all", "same"


def is_odd(index: pd.DataFrame) -> np.ndarray:
    """Where a data set has no folds, its odd-numbered people are the test set."""
    return index["subject"].str.contains("[13579]$").to_numpy()


def split_by(experiment: Experiment, name: str, protocol: type, **settings: object) -> Experiment:
    split = settings | {"_target_": f"{protocol.__module__}.{protocol.__name__}"}
    choices = experiment.choices | {"split": name}
    return experiment.model_copy(update={"split": split, "choices": choices})


@dataclass(frozen=True, kw_only=True)
class FoldsWithout(SubjectFolds):
    """Tests the same people as `SubjectFolds`, and trains on nobody from the `unseen` sets."""

    unseen: list[str]

    def unused_windows(self, index: pd.DataFrame, fold: int) -> np.ndarray:
        return index["dataset"].isin(self.unseen).to_numpy() & ~self.test_windows(index, fold)


@dataclass(frozen=True, kw_only=True)
class DevelopmentFold(FoldsWithout):
    """Tests the development set under every seed."""

    def test_windows(self, index: pd.DataFrame, fold: int) -> np.ndarray:
        return super().test_windows(index, DEVELOPMENT_SEED)


@dataclass(frozen=True, kw_only=True)
class EveryoneButPdiot(Protocol):
    """PDIoT's even-numbered people draw the curves, and its odd-numbered ones are tested."""

    def fold_count(self, index: pd.DataFrame) -> int:
        return 1

    def test_windows(self, index: pd.DataFrame, fold: int) -> np.ndarray:
        return (index["cohort"] == "pdiot").to_numpy() & is_odd(index)

    def validation_windows(self, rest: pd.DataFrame, random: np.random.Generator) -> np.ndarray:
        return (rest["cohort"] == "pdiot").to_numpy()


@dataclass(frozen=True, kw_only=True)
class SomePeople(FewPeople):
    """Trains on so many even-numbered `people`, or `all`, and tests on the odd-numbered ones.

    Under one seed, a smaller group is part of each larger one. With `same`, one odd-numbered person
    is trained on, and tested on later time.
    """

    people: str

    def is_leaky(self, index: pd.DataFrame) -> bool:
        return self.people == SAME_PERSON

    def roles(self, index: pd.DataFrame, seed: int) -> pd.Categorical:
        odd, random = is_odd(index), np.random.default_rng(seed)
        tested, trained = (
            random.permutation(index.loc[side, "person"].unique().tolist()) for side in (odd, ~odd)
        )
        roles = np.full(len(index), UNUSED, object)
        if self.people == SAME_PERSON:
            own = (index["person"] == tested[0]).to_numpy()
            roles[own] = super().roles(index[own], seed)
        else:
            count = len(trained) if self.people == ALL_PEOPLE else int(self.people)
            roles[odd], roles[index["person"].isin(trained[:count])] = TEST, TRAIN
        return pd.Categorical(roles, [*ROLES, UNUSED])
