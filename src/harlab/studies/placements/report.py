"""Score the recipe, the shipped file and the model to beat, on people who informed no choice."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from harlab.conventions import MODEL_FILE
from harlab.evaluation.figures import ACCENT, INK, new_figure, save_figure
from harlab.results import Result, seed_folder
from harlab.runtime import Graph
from harlab.storage import write_csv
from harlab.studies.conditions import AS_RECORDED, Conditions, subset
from harlab.studies.placements import scores
from harlab.studies.placements.protocols import LEFT_OUT, SUBJECT_WISE, TUNING_SEED
from harlab.windows.window_set import WindowSet

SHIPPED = "shipped"
Scored = Iterator[tuple[str, pd.DataFrame]]


def build(
    folder: Path,
    subject_wise: Path,
    left_out: Path,
    shipped: Path,
    baseline: Path,
    windows: dict[str, Path],
    oxford: Path,
) -> None:
    conditions, folds = Conditions.load(**windows), Result.load(subject_wise)
    walks = WindowSet.load(oxford)
    walks.index["dataset"] = "oxford_validation"
    tuning = folds.predictions(TUNING_SEED)["person"].unique()
    recipe = folds.config["choices"]["model"]
    models = {
        recipe: _of_recipe(folds, Result.load(left_out), conditions, walks, tuning),
        SHIPPED: [(LEFT_OUT, scores.on_pdiot(Graph(shipped / MODEL_FILE), conditions, odd=True))],
        baseline.stem: _of_baseline(Graph(baseline), conditions, tuning),
    }
    table = pd.concat(
        rows.assign(model=model, protocol=protocol)
        for model, scored in models.items()
        for protocol, rows in scored
    )
    recalls = scores.recalls(table, folds.classes)
    summary = [
        (model, protocol, measure, value)
        for (model, protocol), rows in table.groupby(["model", "protocol"], sort=False)
        for measure, value in scores.figures(rows, folds.classes).items()
    ]
    write_csv(folder / "placements.csv", recalls)
    columns = ["model", "protocol", "measure", "value"]
    write_csv(folder / "placements_summary.csv", pd.DataFrame(summary, columns=columns))
    save_figure(_figure(recalls, recipe, baseline.stem), folder / "figures" / "placements.png")


def _of_recipe(
    folds: Result, left_out: Result, conditions: Conditions, walks: WindowSet, tuning: np.ndarray
) -> Scored:
    for seed in (seed for seed in folds.seeds if seed != TUNING_SEED):
        graph, tested = Graph(seed_folder(folds.folder, seed) / MODEL_FILE), folds.predictions(seed)
        yield SUBJECT_WISE, tested.assign(condition=AS_RECORDED)
        yield SUBJECT_WISE, scores.on_altered_phones(graph, conditions, tested["person"].unique())
        yield LEFT_OUT, scores.on_pdiot(graph, conditions, odd=True)
        yield LEFT_OUT, scores.predictions(graph, {AS_RECORDED: walks})
    tested = left_out.all_test_predictions()
    yield LEFT_OUT, tested[~tested["person"].isin(tuning)].assign(condition=AS_RECORDED)


def _of_baseline(graph: Graph, conditions: Conditions, tuning: np.ndarray) -> Scored:
    """On the sets that it was not trained on."""
    index = conditions.phones.index
    is_seen = index["dataset"].isin(list(graph.info.provenance["datasets"]))
    unseen = subset(conditions.phones, ~is_seen & ~index["person"].isin(tuning))
    yield LEFT_OUT, scores.predictions(graph, {AS_RECORDED: unseen})
    yield LEFT_OUT, scores.on_pdiot(graph, conditions, odd=True)


def _figure(recalls: pd.DataFrame, recipe: str, baseline: str) -> Figure:
    recalls = recalls[recalls["dataset"] != "oxford"]  # Its other folder has the same placements.
    places = recalls["dataset"] + ": " + recalls["placement"].str.replace("_", " ")
    means = recalls.pivot_table("recall", places, ["model", "protocol"])
    figure, axes = new_figure(8, 1.4 + 0.32 * len(means))
    axes.hlines(means.index, means.min(axis=1), means.max(axis=1), "0.85", zorder=0)
    axes.plot(means[baseline].mean(axis=1), means.index, "x", color=ACCENT, label=baseline)
    for protocol, face in ((SUBJECT_WISE, INK), (LEFT_OUT, "white")):
        label = f"{recipe}, {protocol.replace('_', ' ')}"
        axes.plot(means[recipe][protocol], means.index, "o", color=INK, mfc=face, label=label)
    axes.invert_yaxis()
    axes.set(xlabel="Mean recall over the classes that were performed")
    axes.xaxis.set_major_formatter(PercentFormatter(1, 0))
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return figure
