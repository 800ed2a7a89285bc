"""The shipped model's recipe, and its fits, of which Git keeps only the weights."""

import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from harlab.conventions import WEIGHTS_FILE
from harlab.errors import HarlabError
from harlab.experiments.preparation import Preparation
from harlab.experiments.run import Run
from harlab.export.bundle import write_bundle
from harlab.export.packing import Packing
from harlab.paths import PARAMS, STUDIES
from harlab.pipeline import settings
from harlab.pipeline.compose import compose
from harlab.pipeline.fits import learner_settings
from harlab.pipeline.migration import migrated
from harlab.pipeline.schema import Experiment, Section
from harlab.results import Result, seed_folder
from harlab.storage import read_json, short_digest, write_json
from harlab.studies.shared.conditions import PDIOT, is_odd
from harlab.studies.shared.days import Day, read_days
from harlab.windows.protocols import Protocol
from harlab.windows.splits import Splits
from harlab.windows.window_set import WindowSet

FOLDER = STUDIES / "shipped_model"
WEIGHTS = FOLDER / "fits"
SUBJECT_WISE, LEFT_OUT, EVERYONE = "subject_wise", "left_out", "everyone"
# Beside the weights: a digest of the people whom each fit was trained on.
_PEOPLE_FILE = "people.json"
# Its walkers may be those of the other folder, so only the shipped file is trained on it.
_WITHOUT_OXFORD_VALIDATION = "dataset.oxford.reader.folders=[optimisation]"


@dataclass(frozen=True, kw_only=True)
class EveryoneButPdiot(Protocol):
    """PDIoT's even-numbered people draw the curves, and its odd-numbered ones are tested."""

    def fold_count(self, index: pd.DataFrame) -> int:
        return 1

    def test_windows(self, index: pd.DataFrame, fold: int) -> np.ndarray:
        return (index["cohort"] == "pdiot").to_numpy() & is_odd(index)

    def validation_windows(self, rest: pd.DataFrame, random: np.random.Generator) -> np.ndarray:
        return (rest["cohort"] == "pdiot").to_numpy()


class Params(Section):
    recipe: str
    packing: Packing | None = None
    left_out: list[str]
    daily_life: Sequence[str] = ()

    @classmethod
    def read(cls) -> Self:
        return cls.load(FOLDER / PARAMS)

    def experiment(self, *overrides: str) -> Experiment:
        return compose([*self.recipe.split(), _WITHOUT_OXFORD_VALIDATION, *overrides])

    def experiments(self) -> dict[str, Experiment]:
        datasets = list(self.experiment().dataset)
        seeds = [datasets.index(name) for name in self.left_out]  # Seed n tests the nth data set.
        # With no early stopping, PDIoT has no say in the weights.
        final = [f"dataset={[*datasets, *PDIOT]}", "seeds=[0]", "++model.patience=null"]
        everyone = compose([*self.recipe.split(), *final])
        split = {key: everyone.split[key] for key in ("validation_share", "shuffle_seed")}
        split["_target_"] = f"{__name__}.{EveryoneButPdiot.__name__}"
        choices = everyone.choices | {"split": EVERYONE}
        return {
            SUBJECT_WISE: self.experiment("seeds=all"),
            LEFT_OUT: self.experiment("split=leave_one_dataset_out", f"seeds={seeds}"),
            EVERYONE: everyone.model_copy(update={"split": split, "choices": choices}),
        }

    def days(self) -> list[Day]:
        return read_days(self.experiment(), self.daily_life)

    def write_bundle(self, result: Result, folder: Path) -> None:
        """The file that is shipped, from the result of the fit on everyone."""
        windows = WindowSet.load(Preparation(self.experiments()[EVERYONE]).windows)
        write_bundle(result, windows, folder, packing=self.packing)


def keep_weights(experiments: Mapping[str, Experiment], results: Path, folder: Path) -> None:
    people = {}
    for name, experiment in experiments.items():
        for seed, digest in trained_on(Preparation(experiment)).items():
            weights = seed_folder(results / name, seed) / WEIGHTS_FILE
            shutil.copyfile(weights, folder / f"{name}_{seed}.safetensors")
            people[f"{name}_{seed}"] = digest
    write_json(folder / _PEOPLE_FILE, people)


def restore(name: str, experiment: Experiment, folder: Path) -> Result:
    """The whole result from its weights. Those of another recipe or other people are refused."""
    from harlab.training.weights import Weights  # It imports torch, which takes seconds.

    def weights_of(seed: int) -> Path:
        return WEIGHTS / f"{name}_{seed}.safetensors"

    data, people = Preparation(experiment), read_json(WEIGHTS / _PEOPLE_FILE)
    wanted = learner_settings(settings.train(experiment)), WindowSet.load(data.windows).problem
    for seed, digest in trained_on(data).items():
        stored = Weights.load(weights_of(seed)) if people.get(f"{name}_{seed}") == digest else None
        if stored is None or (migrated(stored.settings), stored.problem) != wanted:
            raise HarlabError(
                f"{WEIGHTS} has no {name}_{seed} of these settings and people; to train it, run "
                "`dvc unfreeze studies/dvc.yaml:train` and then this again"
            )
    return Run.of(experiment, name, data).write(folder, weights=weights_of)


def trained_on(data: Preparation) -> dict[int, str]:
    splits, people = Splits.load(data.splits), WindowSet.load(data.windows).index["person"]
    return {
        seed: short_digest(sorted({*people.iloc[splits.of(seed).train]})) for seed in splits.seeds
    }
