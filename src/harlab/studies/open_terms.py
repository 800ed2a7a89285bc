"""What does it cost to train the shipped recipe on only the data sets with open terms?"""

from pathlib import Path

import pandas as pd

from harlab.evaluation import metrics
from harlab.paths import PARAMS, STUDIES
from harlab.pipeline.compose import compose
from harlab.pipeline.graph import result_job
from harlab.pipeline.schema import Section
from harlab.storage import write_csv
from harlab.studies import shipped_model
from harlab.studies.runner import Study
from harlab.studies.shared.conditions import Conditions, condition_windows
from harlab.studies.shared.held_out import held_out
from harlab.studies.shared.protocols import FoldsWithout, split_by
from harlab.studies.shared.tables import load_table, save_tables

OPEN = "open_terms"
_COLUMNS = ["dataset", "placement", "target", "predicted"]


class Params(Section):
    recipe: str
    seeds: list[int]


def plan() -> Study:
    """All data sets are prepared, so that the folds test the shipped recipe's test people."""
    own, shipped = Params.load(STUDIES / OPEN / PARAMS), shipped_model.Params.read()
    whole, kept = shipped.experiment(f"seeds={own.seeds}"), compose(own.recipe.split()).dataset
    unseen = [name for name in whole.dataset if name not in kept]
    experiment = split_by(whole, OPEN, FoldsWithout, **whole.split, unseen=unseen)
    fits = shipped.fits(shipped_model.SUBJECT_WISE) | {OPEN: result_job(experiment, OPEN)}
    return Study(
        fits=fits,
        inputs={"windows": condition_windows()},
        settings={"seeds": own.seeds},
        report_settings={"kept": list(kept)},
    )


def predict(
    folder: Path, fits: dict[str, Path], windows: dict[str, Path], seeds: list[int]
) -> None:
    conditions = Conditions.load(**windows)
    tables = (
        rows[_COLUMNS].assign(trained_on=OPEN if name == OPEN else "all")
        for name, result in fits.items()
        for fold in held_out(result)
        if fold.seed in seeds
        for rows in (fold.predictions, conditions.on_pdiot(fold.model, odd=True))
    )
    save_tables(folder, windows=pd.concat(tables))


def report(folder: Path, predictions: Path, kept: list[str]) -> None:
    keys = ["dataset", "placement", "trained_on"]
    rows = [
        (*key, key[0] in kept, metrics.accuracy(own), metrics.mean_recall(own))
        for key, own in load_table(predictions, "windows").groupby(keys)
    ]
    columns = [*keys, "is_open", "accuracy", "mean_recall"]
    write_csv(folder / f"{OPEN}.csv", pd.DataFrame(rows, columns=columns))
