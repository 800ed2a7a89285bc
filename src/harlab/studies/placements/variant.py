"""Train one variant of the recipe from several starts, and score each on the tuning people."""

from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from harlab.conventions import MODEL_FILE
from harlab.inference import Model
from harlab.jobs.job import Job
from harlab.jobs.run import run
from harlab.results import Result, seed_folder
from harlab.storage import write_csv
from harlab.studies.conditions import AS_RECORDED, Conditions
from harlab.studies.days import Day, of_people, read_days, tracked
from harlab.studies.placements import minutes, scores
from harlab.windows.task import Task

_OF_DAYS = "accuracy|calibration_error|(cycling|stairs|walking|vehicle) class_recall"


def build(
    folder: Path,
    training: Job,
    windows: dict[str, Path],
    unseen: list[str],
    raw: dict[str, Path],
    datasets: dict[str, dict[str, Any]],
) -> None:
    """Choices go by the mean recall on the `unseen` sets, and by their smoothed days."""
    conditions, rows = Conditions.load(**windows), []
    with TemporaryDirectory() as scratch:
        result = Result.load(run(training, Path(scratch) / "result"))
        days = read_days(raw, datasets, Task.of(result.config["task"]))
        for seed in result.seeds:
            figures = measure(result, seed, conditions, days)
            recall = mean(figures[f"{name} mean_recall"] for name in unseen)
            rows.append({"seed": seed, "unseen mean_recall": recall, **figures})
    write_csv(folder / "scores.csv", pd.DataFrame(rows))


def measure(result: Result, seed: int, conditions: Conditions, days: list[Day]) -> dict[str, float]:
    model, tuning = Model(seed_folder(result.folder, seed) / MODEL_FILE), result.predictions(seed)
    people = tuning["person"].unique()
    parts = [
        tuning.assign(condition=AS_RECORDED),
        scores.on_altered_phones(model, conditions, people),
        scores.on_pdiot(model, conditions, odd=False),
    ]
    figures = scores.figures(pd.concat(parts), result.classes)
    return figures | (_of_days(of_people(days, people), model) if days else {})


def _of_days(days: list[Day], model: Model) -> dict[str, float]:
    seconds = pd.concat([tracked(day, model) for day in days], ignore_index=True)
    table = minutes.figures(seconds, model.info.classes)
    wanted = table[table["measure"].str.fullmatch(_OF_DAYS)]
    return {" ".join(names): value for *names, value in wanted.to_numpy()}
