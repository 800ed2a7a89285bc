"""Train one seed and write its folder: predictions, a record of the fit, ONNX and weights."""

import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import onnx
import pandas as pd

from harlab.augment.transforms import rotate
from harlab.conventions import (
    FIT_FILE,
    MODEL_FILE,
    PREDICTIONS_FILE,
    ROTATED,
    TEST,
    VALIDATION,
    WEIGHTS_FILE,
)
from harlab.results import probability_columns
from harlab.runtime import ModelInfo
from harlab.storage import write_json
from harlab.training.examples import Pool
from harlab.training.graphs import count_numbers
from harlab.training.learner import Fitted, Learner
from harlab.training.weights import Weights
from harlab.windows.splits import Split
from harlab.windows.window_set import WindowSet

_ABOUT = ["dataset", "subject", "person", "label", "target", "placement"]


def train_seed(
    learner: Learner,
    pool: Pool,
    split: Split,
    seed: int,
    settings: dict[str, Any],
    trainer: Mapping[str, Any],
    info: ModelInfo | None,
    folder: Path,
) -> None:
    """`settings` made the learner. With `info`, the model is exported too."""
    started = time.perf_counter(), time.process_time()
    fitted = learner.fit(pool.fold(split), seed, trainer)
    wall, processor = time.perf_counter() - started[0], time.process_time() - started[1]
    _predictions(fitted, pool.windows, split, seed).to_parquet(folder / PREDICTIONS_FILE)
    parameters = fitted.parameters
    if info:
        model = fitted.to_onnx()
        onnx.helper.set_model_props(model, info.to_properties())
        onnx.save(model, folder / MODEL_FILE)
        parameters = parameters or count_numbers(model)
    if fitted.network is not None:
        provenance = info.provenance if info else {}
        weights = Weights.of(fitted.network, pool.windows.problem, settings, provenance)
        weights.save(folder / WEIGHTS_FILE)
    # Seeds share cores, so processor time is the fair cost; a GPU's work shows only in wall time.
    fit = {"fit_seconds": processor, "wall_seconds": wall, "parameters": parameters}
    write_json(folder / FIT_FILE, {**fit, "curves": fitted.curves})
    print(f"  seed {seed} trained in {wall:.0f} s", flush=True)


def _predictions(fitted: Fitted, windows: WindowSet, split: Split, seed: int) -> pd.DataFrame:
    test = windows.values[split.test]
    conditions = {
        VALIDATION: (split.validation, windows.values[split.validation]),
        TEST: (split.test, test),
        ROTATED: (split.test, rotate(test, np.random.default_rng(seed))),
    }
    tables = []
    for condition, (rows, values) in conditions.items():
        probabilities = fitted.predict(values)
        table = windows.index.loc[rows, _ABOUT]
        table = table.assign(condition=condition, window=rows, predicted=probabilities.argmax(1))
        columns = probability_columns(windows.problem.classes)
        tables.append(table.join(pd.DataFrame(probabilities, rows, columns)))
    return pd.concat(tables, ignore_index=True)
