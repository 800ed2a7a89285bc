"""Train one fold, and write its bare fit: weights, a graph with no metadata, and predictions."""

import math
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import onnx
import pandas as pd

from harlab.augment.transforms import rotate
from harlab.channels import triads
from harlab.conventions import (
    CHECKED_FILE,
    MODEL_FILE,
    PREDICTIONS_FILE,
    ROTATED,
    TEST,
    VALIDATION,
    WEIGHTS_FILE,
    probability_columns,
)
from harlab.errors import HarlabError
from harlab.training.examples import Pool
from harlab.training.graphs import NotExportable, count_numbers, working_graph
from harlab.training.learner import Fitted, Learner
from harlab.training.weights import SEEN_ATTRIBUTE, Weights
from harlab.windows.window_set import Split, WindowSet

_ABOUT = ["dataset", "subject", "person", "label", "target", "placement", "recording", "start"]


def write_fit(
    folder: Path,
    learner: Learner,
    pool: Pool,
    split: Split,
    seed: int,
    model: dict[str, Any],
    trainer: dict[str, Any],
    has_graph: bool,
    trained: Path | None,
) -> dict[str, Any]:
    """Return the fit's record. Given the weights that it `trained` before, it trains nothing."""
    problem = pool.windows.problem
    # Folds share cores, so processor time is the fair cost. A GPU's work shows only in wall time.
    wall, processor = time.perf_counter(), time.process_time()
    if trained:
        fitted = learner.restore(Weights.load(trained))
        wall = processor = math.nan
    else:
        fitted = learner.fit(pool.fold(split), seed, trainer)
    record: dict[str, Any] = {
        "fit_seconds": time.process_time() - processor,
        "wall_seconds": time.perf_counter() - wall,
        "parameters": fitted.parameters,
        "curves": fitted.curves,
        "parity": learner.parity,
        "gives_activities": learner.gives_activities,
        "saw_no_gravity": learner.sees_no_gravity(problem),
    }
    tested = (pool.windows, split) if len(split.test) else _jittered(pool.windows, split, folder)
    _predictions(fitted, *tested, seed).to_parquet(folder / PREDICTIONS_FILE)
    if has_graph:
        try:
            graph = working_graph(fitted.to_onnx, problem)
        except NotExportable as error:
            record["export_fault"] = str(error)
        else:
            onnx.save(graph, folder / MODEL_FILE)
            record["parameters"] = fitted.parameters or count_numbers(graph)
    if fitted.network is not None:
        Weights.of(fitted.network, problem, model).save(folder / WEIGHTS_FILE)
        loaded = [getattr(part, SEEN_ATTRIBUTE, {}) for part in fitted.network.modules()]
        if seen := {key: each for records in loaded for key, each in records.items()}:
            record["seen"] = seen
    return record


def _jittered(windows: WindowSet, split: Split, folder: Path) -> tuple[WindowSet, Split]:
    """Windows to check a final fit's graph on. Those it learned from lie on a tree's thresholds."""
    values, index = windows.values[split.validation], windows.index.iloc[split.validation]
    values = values * np.random.default_rng(0).normal(1, 0.01, values.shape).astype(np.float32)
    np.save(folder / CHECKED_FILE, values)
    rows = np.arange(len(values))
    return replace(windows, values=values, index=index.set_index(rows)), Split(rows, rows, rows)


def _predictions(fitted: Fitted, windows: WindowSet, split: Split, seed: int) -> pd.DataFrame:
    test, channels = windows.values[split.test], windows.problem.channels
    conditions = {
        VALIDATION: (split.validation, windows.values[split.validation]),
        TEST: (split.test, test),
    }
    if triads(channels):
        conditions[ROTATED] = split.test, rotate(test, channels, np.random.default_rng(seed))
    tables = []
    for condition, (rows, values) in conditions.items():
        probabilities = fitted.predict(values)
        if not np.isfinite(probabilities).all():
            raise HarlabError(f"the model gives NaN for probabilities on seed {seed}; try another")
        predicted = fitted.decide(values) if fitted.decide else probabilities.argmax(1)
        table = windows.index.loc[rows].filter(_ABOUT).assign(fold=seed)  # Arrays have no times.
        table = table.assign(condition=condition, window=rows, predicted=predicted)
        columns = probability_columns(windows.problem.classes)
        tables.append(table.join(pd.DataFrame(probabilities, rows, columns)))
    return pd.concat(tables, ignore_index=True)
