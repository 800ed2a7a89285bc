"""How many windows each fit classified correctly: one table for a study, small enough for Git.

A row counts one person's windows under one condition, or one label's test windows. Each fit has
one more row, whose `about` says as JSON how it was trained.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from harlab.conventions import ROTATED, TEST, VALIDATION, probability_columns
from harlab.errors import HarlabError
from harlab.export.parity import check_parity
from harlab.results import Result
from harlab.runtime import Graph
from harlab.storage import FORMAT_VERSION, write_csv
from harlab.windows.window_set import WindowSet

COUNTS_FILE = "counts.csv"
_TEXT = ["fit", "condition", "dataset", "person", "label", "about"]
_NUMBERS = ["seed", "windows", "correct", "correct_activity", "correct_breathing"]


@dataclass(frozen=True)
class Counts:
    """One fit's rows by seed, data set and label, and by seed, condition and person."""

    labels: pd.DataFrame
    people: pd.DataFrame
    about: dict[str, Any]

    @classmethod
    def of(cls, result: Result, windows: Path) -> Self:
        rows = pd.concat(
            _correct(result.predictions(seed, condition), result.classes).assign(
                seed=seed, condition=condition
            )
            for seed in result.seeds
            for condition in (VALIDATION, TEST, ROTATED)
        )
        sums = ["windows", *rows.filter(like="correct")]
        labels = rows[rows["condition"] == TEST].groupby(["seed", "dataset", "label"])[sums].sum()
        people = rows.groupby(["seed", "condition", "dataset", "person"])[sums[:2]].sum()
        fits = [result.fit(seed) for seed in result.seeds]
        about = {
            "model": result.config["choices"]["model"],
            "folds": result.config["split"].get("folds"),
            **{key: getattr(result, key) for key in ("seeds", "leaky", "simulated", "cut")},
            "epochs": [len(fit["curves"]) for fit in fits],
            "fit_seconds": round(sum(fit["fit_seconds"] for fit in fits)),
            "onnx_difference": _onnx_difference(result, windows),
        }
        return cls(labels.reset_index(), people.reset_index(), about)

    def without_development_set(self) -> Self:
        """Without the first fold's validation people, on whom the model's settings were chosen."""
        rows = self.people
        chosen_on = (rows["seed"] == self.about["seeds"][0]) & (rows["condition"] == VALIDATION)
        return replace(self, people=rows[~rows["person"].isin(rows["person"][chosen_on])])


def save_counts(folder: Path, counts: Mapping[str, Counts]) -> None:
    parts = []
    for name, each in counts.items():
        about = pd.DataFrame(
            {"about": [json.dumps({"format_version": FORMAT_VERSION} | each.about)]}
        )
        parts += [part.assign(fit=name) for part in (about, each.people, each.labels)]
    columns = ["fit", "seed", *_TEXT[1:-1], *_NUMBERS[1:], "about"]
    table = pd.concat(parts).reindex(columns=columns)
    write_csv(folder / COUNTS_FILE, table.astype(dict.fromkeys(_NUMBERS, "Int64")))


def load_counts(folder: Path) -> dict[str, Counts]:
    table = pd.read_csv(folder / COUNTS_FILE, dtype=dict.fromkeys(_TEXT, str))
    counts = {}
    for name, rows in table.groupby("fit", sort=False):
        labels, people = (rows.dropna(subset=key).dropna(axis=1) for key in ("label", "person"))
        about = json.loads(rows["about"].dropna().item())
        if about.pop("format_version") > FORMAT_VERSION:
            raise HarlabError(
                f"{folder / COUNTS_FILE} has a later format; upgrade harlab to read it"
            )
        counts[name] = Counts(labels, people, about)
    return counts


def _correct(predictions: pd.DataFrame, classes: list[str]) -> pd.DataFrame:
    targets, predicted = predictions["target"].to_numpy(), predictions["predicted"].to_numpy()
    rows = predictions[["dataset", "label", "person"]].assign(
        windows=1, correct=targets == predicted
    )
    if not all("/" in name for name in classes):
        return rows
    activity = np.array([name.partition("/")[0] for name in classes])
    # Breathing is scored as if the activity were known, as a cascade's second level is.
    of_true_activity = activity[targets, None] == activity
    probabilities = predictions[probability_columns(classes)].where(of_true_activity, -1)
    return rows.assign(
        correct_activity=activity[targets] == activity[predicted],
        correct_breathing=probabilities.to_numpy().argmax(1) == targets,
    )


def _onnx_difference(result: Result, windows: Path) -> float | None:
    """The largest difference in a network's probabilities; None for any other model."""
    if result.parity != "probabilities":
        return None
    parity = check_parity(Graph(result.model_file), result, WindowSet.load(windows).values, 256)
    if not parity.passed:
        raise HarlabError(
            f"the ONNX file of {result.name} is off by {parity.max_difference:.2g} in probability"
        )
    return parity.max_difference
