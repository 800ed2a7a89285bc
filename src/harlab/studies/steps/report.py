"""Write the errors on counted walks and on whole days, and the steps that busy hands earn."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from harlab.conventions import MODEL_FILE
from harlab.datasets.oxford import read_validation
from harlab.datasets.resampled import read_segments
from harlab.datasets.trial import Trial
from harlab.inference import Model
from harlab.results import Result, seed_folder
from harlab.storage import write_csv
from harlab.studies.days import held_out, read_days
from harlab.studies.placements.protocols import TUNING_SEED
from harlab.studies.steps import scores
from harlab.windows.task import Task


def build(
    folder: Path,
    trained: Path,
    walks: Path,
    archive: str,
    wrists: Path,
    raw: dict[str, Path],
    datasets: dict[str, dict[str, Any]],
) -> None:
    result = Result.load(trained)
    counted = scores.score_walks(read_validation(walks / archive), Model(result.model_file))
    write_csv(folder / "steps_walks.csv", counted)
    write_csv(folder / "steps.csv", scores.summarise_walks(counted))
    write_csv(folder / "steps_activities.csv", _on_wrists(result, wrists))
    tuning = set(result.predictions(TUNING_SEED)["person"])
    days = read_days(raw, datasets, Task.of(result.config["task"]))
    days = [day for day in days if day.person not in tuning]
    table = scores.score_days(held_out(result, days), days) if days else pd.DataFrame()
    write_csv(folder / "steps_days.csv", table)


def _on_wrists(result: Result, wrists: Path) -> pd.DataFrame:
    rate, tables = result.config["window"]["rate"], []
    trials = [
        Trial(each.subject, each.label, np.arange(len(each.values)) / rate, each.values)
        for each in read_segments(wrists)
    ]
    for seed in result.seeds:
        tested = set(result.predictions(seed).query("dataset == 'wisdm2019'")["subject"])
        model = Model(seed_folder(result.folder, seed) / MODEL_FILE)
        own = (each for each in trials if each.subject in tested)
        tables.append(scores.score_activities(own, model))
    sums = pd.concat(tables).groupby("activity")[["minutes", "steps"]].sum().reset_index()
    return sums.assign(steps_per_minute=sums["steps"] / sums["minutes"])
