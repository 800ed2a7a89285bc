"""Train one variant of the recipe from several starts, and score each on the tuning people."""

from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

import pandas as pd

from harlab.jobs.job import Job
from harlab.jobs.run import run
from harlab.results import MODEL_FILE, Result, seed_folder
from harlab.runtime import Graph
from harlab.storage import write_csv
from harlab.studies.conditions import AS_RECORDED, Conditions
from harlab.studies.placements import scores


def build(folder: Path, training: Job, windows: dict[str, Path], unseen: list[str]) -> None:
    """Choices go by the mean recall on the `unseen` sets."""
    conditions, rows = Conditions.load(**windows), []
    with TemporaryDirectory() as scratch:
        result = Result.load(run(training, Path(scratch) / "result"))
        for seed in result.seeds:
            graph = Graph(seed_folder(result.folder, seed) / MODEL_FILE)
            tuning = result.predictions(seed)
            parts = [
                tuning.assign(condition=AS_RECORDED),
                scores.on_altered_phones(graph, conditions, tuning["person"].unique()),
                scores.on_pdiot(graph, conditions, odd=False),
            ]
            figures = scores.figures(pd.concat(parts), result.classes)
            recall = mean(figures[f"{name} mean_recall"] for name in unseen)
            rows.append({"seed": seed, "unseen mean_recall": recall, **figures})
    write_csv(folder / "scores.csv", pd.DataFrame(rows))
