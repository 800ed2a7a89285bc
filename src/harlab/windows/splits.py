"""The splits that all models share, with the check that no person is on two sides."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from harlab.conventions import ROLES, TRAIN, VALIDATION
from harlab.errors import HarlabError
from harlab.storage import read_json, write_json
from harlab.windows.protocols import UNUSED, Protocol
from harlab.windows.window_set import LEAKY, Split


@dataclass(frozen=True)
class Splits:
    """`roles` has a row for each window and a column for each seed."""

    roles: pd.DataFrame
    leaky: bool
    validates_in_time: bool = False
    # How many folds the protocol has; None in splits that did not record it.
    folds: int | None = None

    @classmethod
    def load(cls, folder: Path, index: pd.DataFrame | None = None) -> Self:
        """Given the windows' `index`, it checks them for leaks again."""
        roles = pd.read_parquet(folder / "roles.parquet").rename(columns=int)
        splits = cls(roles, **read_json(folder / "protocol.json"))
        if index is not None:
            splits.check(index)
        return splits

    def save(self, folder: Path) -> None:
        about = {name: value for name, value in vars(self).items() if name != "roles"}
        self.roles.rename(columns=str).to_parquet(folder / "roles.parquet", index=False)
        write_json(folder / "protocol.json", about)

    @property
    def seeds(self) -> list[int]:
        return self.roles.columns.tolist()

    def of(self, seed: int) -> Split:
        """If a protocol holds out no validation windows, some training windows draw the curve."""
        train, validation, test = (np.flatnonzero(self.roles[seed] == role) for role in ROLES)
        return Split(
            train, validation if len(validation) else train[:: 1 + len(train) // 100], test
        )

    def check(self, index: pd.DataFrame) -> None:
        if self.leaky:
            return
        sides = self.roles.mask(self.roles == UNUSED)
        if self.validates_in_time:
            sides = sides.mask(sides == VALIDATION, TRAIN)
        for seed, role_count in sides.groupby(index["person"]).nunique().items():
            if role_count.max() > 1:
                raise HarlabError(f"{role_count.idxmax()} is on two sides of seed {seed}'s split")

    def check_seeds(self) -> None:
        """Refuse to test a fold twice, which would count its windows twice."""
        for first, second in combinations(self.seeds, 2):
            if self.folds and first % self.folds == second % self.folds:
                raise HarlabError(
                    f"seeds {first} and {second} test the same fold of {self.folds}; give each "
                    "fold once, or seeds=all, and for other initial weights +model.start=1"
                )

    def people(self, index: pd.DataFrame) -> pd.DataFrame:
        """Columns seed, dataset, subject and role."""
        table = pd.concat(
            index[["dataset", "subject"]].assign(seed=seed, role=roles).drop_duplicates()
            for seed, roles in self.roles.items()
        )
        return table.loc[table["role"] != UNUSED, ["seed", "dataset", "subject", "role"]]


def write_splits(
    index: pd.DataFrame, protocol: Protocol, seeds: Sequence[int] | None, folder: Path
) -> None:
    """Split for each seed; with no seeds, once for each of the protocol's folds."""
    folds = protocol.fold_count(index)
    roles = pd.DataFrame({s: protocol.labelled_roles(index, s) for s in seeds or range(folds)})
    splits = Splits(roles, protocol.is_leaky(index), protocol.validates_in_time, folds)
    splits.check(index)
    replace(splits, leaky=splits.leaky or LEAKY in index).save(folder)
