"""The records from which reports and MLflow are filled: a model's result, and a search's.

A result folder holds `result.json` and, for each seed, `seed_N/` with the files of one fit.
"""

import math
import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Self

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from harlab.conventions import FIT_FILE, MODEL_FILE, PREDICTIONS_FILE
from harlab.errors import HarlabError
from harlab.storage import read_json, write_csv, write_json
from harlab.windows.window_set import with_placement

RESULT_FILE = "result.json"
SWEEP_FILE = "sweep.json"
TIMELINE_FILE = "timeline.parquet"
SOURCE_FOLDER = "source"
SEARCH_FILE = "search.json"
TRIALS_FILE = "trials.csv"


def seed_folder(folder: Path, seed: int) -> Path:
    return folder / f"seed_{seed}"


def file_names(names: Sequence[str], taken: Mapping[str, str] | None = None) -> dict[str, str]:
    """A file name for each model's name. They differ even where case does not count.

    `taken` has the model's name for each file name that is already in use.
    """
    stems, owners = {}, {stem.casefold(): name for stem, name in (taken or {}).items()}
    for name in names:
        stem = re.sub(r"[^\w=-]+", "_", name).strip("_")[:60] or "model"
        while owners.setdefault(stem.casefold(), name) != name:
            stem += "_"
        stems[name] = stem
    return stems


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
    config: dict[str, Any] = field(repr=False)
    # The version of each library that computed it; empty in results that did not record them.
    libraries: dict[str, str] = field(default_factory=dict, repr=False)
    # How many folds its protocol has and how many people its data; None if not recorded.
    folds: int | None = None
    people: int | None = None
    # Whether code or settings differed from `git_commit`. The folder `source` then says how.
    git_dirty: bool = False
    # Why it has no ONNX file; empty if it has one.
    export_fault: str = ""
    # The class's number for each label in its data; empty if not recorded.
    labels: dict[str, int] = field(default_factory=dict, repr=False)
    # Why it is leaky, if its search or its pretrained model is the cause.
    leak: str = ""

    @classmethod
    def load(cls, folder: str | PathLike[str]) -> Self:
        return cls(Path(folder), **read_json(Path(folder, RESULT_FILE)))

    def save(self) -> None:
        content = asdict(self)
        write_json(content.pop("folder") / RESULT_FILE, content)

    @property
    def model_file(self) -> Path:
        """The first seed's file. Picking a seed by its score would only pick the easiest people."""
        return seed_folder(self.folder, self.seeds[0]) / MODEL_FILE

    @property
    def onnx_kb(self) -> float:
        return math.nan if self.export_fault else self.model_file.stat().st_size / 1000

    @cached_property
    def timeline(self) -> pd.DataFrame | None:
        """The true bouts of its continuous recordings, as `WindowSet.timeline` has them."""
        file = self.folder / TIMELINE_FILE
        return pd.read_parquet(file) if file.exists() else None

    def fit(self, seed: int) -> dict[str, Any]:
        return read_json(seed_folder(self.folder, seed) / FIT_FILE)

    def predictions(self, seed: int, condition: str = "test") -> pd.DataFrame:
        """A row for each window, whose number in the window set is `window`.

        The other columns: dataset, subject, person, placement, label, target, fold, predicted and
        `p_<class>`; and, if the windows were cut from recordings, recording and start.
        """
        return with_placement(self._read_predictions(seed, condition).to_pandas())

    def all_test_predictions(self) -> pd.DataFrame:
        folds = [self._read_predictions(seed, "test") for seed in self.seeds]
        return with_placement(pa.concat_tables(folds, promote_options="permissive").to_pandas())

    def _read_predictions(self, seed: int, condition: str) -> pa.Table:
        path = seed_folder(self.folder, seed) / PREDICTIONS_FILE
        try:
            table = pq.ParquetFile(pa.BufferReader(path.read_bytes())).read(use_threads=False)
        except (OSError, pa.ArrowInvalid):
            sweep = self.folder.parent
            is_job = (sweep / SWEEP_FILE).exists()
            command = (
                f"harlab train --again {shlex.quote(str(sweep))}" if is_job else "dvc repro -f"
            )
            fault = "damaged or unreadable" if path.exists() else "missing"
            raise HarlabError(f"{path} is {fault}; train it again, as with `{command}`") from None
        rows = table.filter(pc.equal(table["condition"], condition))
        return rows.drop_columns("condition").replace_schema_metadata()


@dataclass(frozen=True)
class SearchTrial:
    number: int
    # The settings that it changed; empty for the model's defaults.
    settings: dict[str, Any]
    # None if it failed, and `fault` then says why.
    val_macro_f1: float | None
    fit_seconds: float
    fault: str = ""


@dataclass(frozen=True)
class SearchResult:
    """`key` is the same for two searches only if their settings, space, data and code were."""

    model: str
    key: str
    seed: int
    simulated: bool
    tried: list[SearchTrial]

    @classmethod
    def load(cls, folder: Path) -> Self:
        content = read_json(folder / SEARCH_FILE)
        tried = [SearchTrial(**each) for each in content.pop("tried")]
        return cls(**content, tried=tried)

    def save(self, folder: Path) -> None:
        write_json(folder / SEARCH_FILE, asdict(self))
        rows = [vars(each) | each.settings for each in self.tried]
        write_csv(folder / TRIALS_FILE, pd.DataFrame(rows).drop(columns="settings"))

    @property
    def default(self) -> SearchTrial:
        return next(each for each in self.tried if not each.settings)

    @property
    def best(self) -> SearchTrial:
        """The trial with the best validation score. The default settings win a tie."""
        return max([self.default, *self.tried], key=lambda each: each.val_macro_f1 or 0)
