"""How many windows a training got right. Small enough for Git, so a long study is run once."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from harlab.conventions import ROTATED, TEST, VALIDATION
from harlab.results import Result, probability_columns
from harlab.storage import read_json, write_csv, write_json

_TEXT = {"dataset": str, "label": str, "person": str}


@dataclass(frozen=True)
class Counts:
    """`labels` has the test windows of each seed, data set and label. `people` has those of each
    seed, condition and person. Both have `windows` and `right`.
    """

    labels: pd.DataFrame
    people: pd.DataFrame
    about: dict[str, Any]

    @classmethod
    def of(cls, result: Result, **about: Any) -> Self:
        rows = pd.concat(
            _verdicts(result.predictions(seed, condition), result.classes).assign(
                seed=seed, condition=condition
            )
            for seed in result.seeds
            for condition in (VALIDATION, TEST, ROTATED)
        )
        sums = ["windows", *rows.filter(like="right")]
        labels = rows[rows["condition"] == TEST].groupby(["seed", "dataset", "label"])[sums].sum()
        people = rows.groupby(["seed", "condition", "dataset", "person"])[sums[:2]].sum()
        fits = [result.fit(seed) for seed in result.seeds]
        facts = {
            "model": result.config["choices"]["model"],
            "seeds": result.seeds,
            "folds": result.config["split"].get("folds"),
            "leaky": result.leaky,
            "simulated": result.simulated,
            "cut": result.cut,
            "epochs": [len(fit["curves"]) for fit in fits],
            "fit_seconds": round(sum(fit["fit_seconds"] for fit in fits)),
            "git_commit": result.git_commit,
            "libraries": result.libraries,
        }
        return cls(labels.reset_index(), people.reset_index(), facts | about)

    @classmethod
    def load(cls, folder: Path) -> Self:
        about = read_json(folder / "about.json")
        labels, people = (
            pd.read_csv(folder / f"{name}.csv", dtype=_TEXT) for name in ("labels", "people")
        )
        return cls(labels, people, about)

    def save(self, folder: Path) -> None:
        write_csv(folder / "labels.csv", self.labels)
        write_csv(folder / "people.csv", self.people)
        write_json(folder / "about.json", self.about)

    def accuracy(self, by: str, condition: str = TEST) -> pd.Series:
        """For each seed, data set or person."""
        rows = self.people[self.people["condition"] == condition]
        sums = rows.groupby(by, sort=False)[["right", "windows"]].sum()
        return sums["right"] / sums["windows"]


def _verdicts(predictions: pd.DataFrame, classes: list[str]) -> pd.DataFrame:
    targets, predicted = predictions["target"].to_numpy(), predictions["predicted"].to_numpy()
    verdicts = predictions[list(_TEXT)].assign(windows=1, right=targets == predicted)
    if not all("/" in name for name in classes):
        return verdicts
    activity = np.array([name.partition("/")[0] for name in classes])
    # Breathing is scored as if the activity were known, as a cascade's second level is.
    of_true_activity = activity[targets, None] == activity
    chances = predictions[probability_columns(classes)].where(of_true_activity, -1).to_numpy()
    return verdicts.assign(
        right_activity=activity[targets] == activity[predicted],
        right_breathing=chances.argmax(1) == targets,
    )
