"""Each fold's model with the people whom it never saw, and who of those may be reported on."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from harlab.conventions import MODEL_FILE
from harlab.inference import Model
from harlab.results import Result, seed_folder

# This fold's test people are the development set. Every choice of design was made on them, so no
# reported figure counts them.
DEVELOPMENT_SEED = 0


@dataclass(frozen=True, eq=False)
class HeldOut:
    """`predictions` are the fit's own, on the windows of its held-out `people`."""

    seed: int
    model: Model
    predictions: pd.DataFrame
    people: set[str]


def held_out(folder: Path) -> list[HeldOut]:
    """The folds of a result that have an ONNX file; a classic model has one for its first only."""
    result, folds = Result.load(folder), []
    for seed in result.seeds:
        if (file := seed_folder(folder, seed) / MODEL_FILE).exists():
            predictions = result.predictions(seed)
            folds.append(HeldOut(seed, Model(file), predictions, set(predictions["person"])))
    return folds


def development_set(folder: Path) -> set[str]:
    return set(Result.load(folder).predictions(DEVELOPMENT_SEED)["person"])
