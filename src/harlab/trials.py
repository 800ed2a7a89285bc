"""A search's record, from which its table and MLflow are filled."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self

import pandas as pd

from harlab.storage import read_json, write_csv, write_json

SEARCH_FILE = "search.json"
TRIALS_FILE = "trials.csv"


@dataclass(frozen=True)
class Tried:
    number: int
    # What it changed; empty for the model's own settings.
    settings: dict[str, Any]
    # None if it failed, and `fault` then says why.
    val_macro_f1: float | None
    fit_seconds: float
    fault: str = ""


@dataclass(frozen=True)
class Trials:
    """`key` is the same for two searches only if their settings, space, data and code were."""

    model: str
    key: str
    seed: int
    simulated: bool
    tried: list[Tried]

    @classmethod
    def load(cls, folder: Path) -> Self:
        content = read_json(folder / SEARCH_FILE)
        tried = [Tried(**each) for each in content.pop("tried")]
        return cls(**content, tried=tried)

    def save(self, folder: Path) -> None:
        write_json(folder / SEARCH_FILE, asdict(self))
        rows = [vars(each) | each.settings for each in self.tried]
        write_csv(folder / TRIALS_FILE, pd.DataFrame(rows).drop(columns="settings"))

    @property
    def own(self) -> Tried:
        return next(each for each in self.tried if not each.settings)

    @property
    def best(self) -> Tried:
        """The model's own settings win a tie."""
        return max([self.own, *self.tried], key=lambda each: each.val_macro_f1 or 0)
