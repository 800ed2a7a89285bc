"""Train a study's models, and find their results again."""

import shutil
from collections.abc import Mapping
from pathlib import Path

from harlab.experiments.run import is_current, run_experiment
from harlab.paths import CACHE, DATA
from harlab.pipeline.parallel import run_in_parallel
from harlab.pipeline.schema import Experiment
from harlab.results import RESULT_FILE, Result
from harlab.tracking.destination import Destination

RESULTS = DATA / "studies"
# The shipped recipe's results, which several studies share.
SHIPPED_RESULTS = RESULTS / "shipped"


def train_all(study: str, experiments: Mapping[str, Experiment], folder: Path) -> None:
    """Write a result under `folder` for each. A run that was stopped goes on where it was."""
    unfinished = CACHE / "unfinished" / study

    def train(name: str) -> None:
        if not is_current(experiments[name], unfinished / name):
            run_experiment(experiments[name], unfinished / name, name.replace("/", " "))

    # The folds of any other experiment fill the cores.
    one_fold = [name for name, each in experiments.items() if each.seeds == [0]]
    run_in_parallel(train, one_fold, None)
    for name in experiments:
        train(name)
    for name in experiments:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.move(unfinished / name, folder / name)
    shutil.rmtree(unfinished, ignore_errors=True)


def stored_results(folder: Path = RESULTS) -> list[tuple[Result, Destination]]:
    """The studies' results under a folder, each with the MLflow experiment that it belongs to."""
    found = []
    for file in sorted(folder.rglob(RESULT_FILE)):
        part = file.relative_to(RESULTS).parts[0]
        study = "shipped_model" if part == SHIPPED_RESULTS.name else part
        if not part.startswith("."):
            found.append((Result.load(file.parent), Destination(f"harlab {study}", study)))
    return found
