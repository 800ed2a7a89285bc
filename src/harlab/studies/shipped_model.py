"""How well does the shipped model classify windows, wherever the device is carried?

Its recipe is trained on folds of people, with each of some data sets left out, and on everyone.
That last fit is the file that `make ship` puts into the package.
"""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from harlab.conventions import MODEL_FILE
from harlab.evaluation import metrics
from harlab.evaluation.figures import INK, new_figure, save_figure
from harlab.experiments.preparation import Preparation
from harlab.results import Result
from harlab.runtime import Graph
from harlab.storage import write_csv
from harlab.studies.results import SHIPPED_RESULTS
from harlab.studies.shared.conditions import (
    AS_RECORDED,
    COLUMNS,
    PHONE_SETS,
    Conditions,
    predictions_on,
    subset,
    summary_scores,
    windows_of,
)
from harlab.studies.shared.held_out import DEVELOPMENT_SEED, development_set, held_out
from harlab.studies.shared.shipped import EVERYONE, LEFT_OUT, SUBJECT_WISE, Params
from harlab.studies.shared.tables import load_table, save_tables
from harlab.windows.window_set import WindowSet

SHIPPED = "shipped"


def predict(folder: Path) -> None:
    params = Params.read()
    recipe, fits = params.experiment().choices["model"], SHIPPED_RESULTS
    everything = WindowSet.load(Preparation(params.experiment()).windows)
    conditions = Conditions.of(subset(everything, everything.index["dataset"].isin(PHONE_SETS)))
    development = development_set(fits / SUBJECT_WISE)
    walks = windows_of("dataset=[oxford]", "dataset.oxford.reader.folders=[validation]")
    walks.index["dataset"] = "oxford_validation"

    def predictions() -> Iterator[tuple[str, str, pd.DataFrame]]:
        for fold in (
            each for each in held_out(fits / SUBJECT_WISE) if each.seed != DEVELOPMENT_SEED
        ):
            yield recipe, SUBJECT_WISE, fold.predictions.assign(condition=AS_RECORDED)
            yield recipe, SUBJECT_WISE, conditions.on_altered_phones(fold.model, fold.people)
            yield recipe, LEFT_OUT, conditions.on_pdiot(fold.model)
            yield recipe, LEFT_OUT, predictions_on(fold.model, {AS_RECORDED: walks})
        tested = Result.load(fits / LEFT_OUT).all_test_predictions()
        yield (
            recipe,
            LEFT_OUT,
            tested[~tested["person"].isin(development)].assign(condition=AS_RECORDED),
        )
        with TemporaryDirectory() as scratch:
            params.write_bundle(Result.load(fits / EVERYONE), Path(scratch))
            yield SHIPPED, LEFT_OUT, conditions.on_pdiot(Graph(Path(scratch, MODEL_FILE)))

    parts = (rows[COLUMNS].assign(model=model, protocol=how) for model, how, rows in predictions())
    save_tables(folder, windows=pd.concat(parts))


def report(folder: Path, predictions: Path) -> None:
    experiment, windows = Params.read().experiment(), load_table(predictions, "windows")
    recipe, classes = experiment.choices["model"], list(experiment.task.classes)
    keys = ["model", "protocol", "dataset", "placement"]
    recorded = windows[windows["condition"] == AS_RECORDED]
    recalls = metrics.accuracy_by(recorded, *keys, "target").reset_index()
    recalls = recalls.rename(columns={"target": "class", "accuracy": "recall"})
    recalls["class"] = recalls["class"].map(dict(enumerate(classes)))
    summary = [
        (*model, *score)
        for model, rows in windows.groupby(keys[:2], sort=False)
        for score in summary_scores(rows, classes)
    ]
    write_csv(folder / "placements.csv", recalls)
    columns = [*keys[:2], "measure", "value"]
    write_csv(folder / "placements_summary.csv", pd.DataFrame(summary, columns=columns))
    save_figure(_figure(recalls, recipe), folder / "figures" / "placements.png")


def _figure(recalls: pd.DataFrame, recipe: str) -> Figure:
    recalls = recalls[recalls["dataset"] != "oxford"]  # Its other folder has the same placements.
    places = recalls["dataset"] + ": " + recalls["placement"].str.replace("_", " ")
    means = recalls.pivot_table("recall", places, ["model", "protocol"])
    figure, axes = new_figure(8, 1.4 + 0.32 * len(means))
    axes.hlines(means.index, means.min(axis=1), means.max(axis=1), "0.85", zorder=0)
    for protocol, face in ((SUBJECT_WISE, INK), (LEFT_OUT, "white")):
        label = f"{recipe}, {protocol.replace('_', ' ')}"
        axes.plot(means[recipe][protocol], means.index, "o", color=INK, mfc=face, label=label)
    axes.invert_yaxis()
    axes.set(xlabel="Mean recall over the classes that were performed")
    axes.xaxis.set_major_formatter(PercentFormatter(1, 0))
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    return figure
