"""A model's result folder: the record from which reports and MLflow are filled.

It holds `result.json` and, for each seed, `seed_N/` with the files named here.
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

import pandas as pd

from harlab.conventions import FIT_FILE, MODEL_FILE, PREDICTIONS_FILE
from harlab.storage import read_json, write_json
from harlab.windows.window_set import with_placement

RESULT_FILE = "result.json"


def probability_columns(classes: Sequence[str]) -> list[str]:
    return [f"p_{name}" for name in classes]


def seed_folder(folder: Path, seed: int) -> Path:
    return folder / f"seed_{seed}"


@dataclass(frozen=True)
class Result:
    """`key` is the same for two results only if their settings, data and code were."""

    folder: Path
    name: str
    key: str
    seeds: list[int]
    classes: list[str]
    leaky: bool
    simulated: bool
    parity: str
    cut: str
    git_commit: str
    data_hashes: dict[str, str]
    config: dict[str, Any]
    # The version of each library that computed it; empty in results that did not record them.
    libraries: dict[str, str] = field(default_factory=dict)

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(folder, **read_json(folder / RESULT_FILE))

    def save(self) -> None:
        content = asdict(self)
        write_json(content.pop("folder") / RESULT_FILE, content)

    @property
    def model_file(self) -> Path:
        """The first seed's. Picking a seed by its score would only pick the easiest people."""
        return seed_folder(self.folder, self.seeds[0]) / MODEL_FILE

    def fit(self, seed: int) -> dict[str, Any]:
        return read_json(seed_folder(self.folder, seed) / FIT_FILE)

    def predictions(self, seed: int, condition: str = "test") -> pd.DataFrame:
        """A row for each window, whose number in the window set is `window`.

        The other columns: dataset, subject, person, placement, label, target, predicted and
        `p_<class>`.
        """
        table = with_placement(pd.read_parquet(seed_folder(self.folder, seed) / PREDICTIONS_FILE))
        return table[table["condition"] == condition].drop(columns="condition")

    def all_test_predictions(self) -> pd.DataFrame:
        return pd.concat([self.predictions(seed) for seed in self.seeds], ignore_index=True)
