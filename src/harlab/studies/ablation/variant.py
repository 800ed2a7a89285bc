"""Train one variant of a model, and score it on the people kept for tuning."""

from pathlib import Path
from tempfile import TemporaryDirectory

from harlab.conventions import VALIDATION
from harlab.jobs.job import Job
from harlab.jobs.run import run
from harlab.results import Result
from harlab.runtime import Graph
from harlab.storage import write_csv
from harlab.studies.conditions import Conditions


def build(folder: Path, training: Job, windows: dict[str, Path]) -> None:
    # The result holds predictions for test people, which no choice may rest on, so it is not kept.
    with TemporaryDirectory() as scratch:
        result = Result.load(run(training, Path(scratch) / "result"))
        people = result.predictions(result.seeds[0], VALIDATION)["person"].unique()
        scores = Conditions.load(**windows).scores(
            Graph(result.model_file), people, odd_pdiot=False
        )
    write_csv(folder / "scores.csv", scores)
