"""One fold whose test people are named, as in a data set's published split."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from harlab.datasets.names import tidy_person
from harlab.errors import HarlabError
from harlab.windows.protocols import Protocol

_MOST_NAMED = 12
Names = Sequence[str | int] | str | int | None


@dataclass(frozen=True, kw_only=True)
class NamedPeople(Protocol):
    """A name is a subject, or `cohort/subject`. Validation people are drawn if none is named."""

    test: Names
    validation: Names = None

    def fold_count(self, index: pd.DataFrame) -> int:
        return 1

    def test_windows(self, index: pd.DataFrame, fold: int) -> np.ndarray:
        test = _people(index, self.test, "split.test")
        validation = _people(index, self.validation, "split.validation")
        if not test:
            raise HarlabError(
                f"name the test people, as in 'split.test=[{index['subject'].min()}]'"
            )
        if both := sorted(test & validation):
            raise HarlabError(f"{both[0]} is in split.test and split.validation; keep one")
        if index["person"].isin(test | validation).all():
            raise HarlabError(
                "split.test and split.validation leave nobody to train on; name fewer"
            )
        return index["person"].isin(test).to_numpy()

    def validation_windows(self, rest: pd.DataFrame, random: np.random.Generator) -> np.ndarray:
        if named := _people(rest, self.validation, "split.validation"):
            return rest["person"].isin(named).to_numpy()
        return super().validation_windows(rest, random)


def _people(index: pd.DataFrame, names: Names, key: str) -> set[str]:
    everyone = index[["subject", "person"]].drop_duplicates()
    spellings, people = everyone.map(tidy_person), set()
    for name in map(str, np.ravel([] if names is None else names)):
        found = everyone.loc[(spellings == tidy_person(name)).any(axis=1), "person"].tolist()
        if name in found:
            found = [name]
        if not found:
            known = sorted(everyone["subject" if index["cohort"].nunique() == 1 else "person"])
            more = f" and {len(known) - _MOST_NAMED} more" if known[_MOST_NAMED:] else ""
            raise HarlabError(
                f"{key} names {name}, who has no windows; "
                f"choose from {', '.join(known[:_MOST_NAMED])}{more}"
            )
        if found[1:]:
            raise HarlabError(f"{key} names {name}, who may be {' or '.join(found)}; write which")
        people.add(found[0])
    return people
