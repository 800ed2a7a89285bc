"""How do models hold on data sets, devices and inputs that they never saw?"""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from harlab.evaluation.figures import new_figure, save_figure
from harlab.paths import PARAMS, STUDIES
from harlab.pipeline.compose import compose_for_stage
from harlab.pipeline.schema import Experiment, Section
from harlab.results import Result
from harlab.storage import write_csv
from harlab.studies.results import RESULTS
from harlab.studies.shared.conditions import (
    PDIOT,
    Conditions,
    scores_by_condition,
    transfer_scores,
    windows_of,
)
from harlab.studies.shared.held_out import held_out
from harlab.studies.shared.tables import load_table, save_tables, stacked

_PARAMS, _RESULTS = STUDIES / "transfer" / PARAMS, RESULTS / "transfer"
_PROTOCOLS = {"subject_wise": [], "left_out": ["split=leave_one_dataset_out", "seeds=all"]}


class Params(Section):
    compared: list[str]


def experiments() -> dict[str, Experiment]:
    return {
        f"{model}/{protocol}": compose_for_stage(f"model={model}", *splitting)
        for model in Params.load(_PARAMS).compared
        for protocol, splitting in _PROTOCOLS.items()
    }


def predict(folder: Path) -> None:
    models, conditions = Params.load(_PARAMS).compared, Conditions.of(windows_of())
    altered = {
        (model, fold.seed): conditions.on_all(fold.model, fold.predictions)
        for model in models
        for fold in held_out(_RESULTS / model / "subject_wise")
    }
    left_out = {
        model: Result.load(_RESULTS / model / "left_out").all_test_predictions() for model in models
    }
    save_tables(
        folder, altered=stacked(altered, "model", "seed"), left_out=stacked(left_out, "model")
    )


def report(folder: Path, predictions: Path) -> None:
    classes = list(compose_for_stage().task.classes)
    left_out, transfer, robustness = load_table(predictions, "left_out"), {}, {}
    for model, rows in load_table(predictions, "altered").groupby("model", sort=False):
        folds = [scores_by_condition(own, classes) for _, own in rows.groupby("seed", sort=False)]
        conditions = pd.concat(folds).groupby("condition", sort=False)
        robustness[model, "all"] = conditions.mean().assign(files=conditions.size()).reset_index()
        robustness[model, "first"] = folds[0].assign(files=1).reset_index()
        datasets = left_out[left_out["model"] == model].groupby("dataset", sort=False)
        unseen = pd.DataFrame({name: transfer_scores(own, classes) for name, own in datasets}).T
        scores = pd.concat([unseen, conditions.mean().loc[list(PDIOT)]])
        transfer[model] = scores.reset_index(names="test_set")
    table, altered = stacked(transfer, "model"), stacked(robustness, "model", "seeds")
    altered.insert(2, "files", altered.pop("files"))
    write_csv(folder / "transfer.csv", table)
    write_csv(folder / "robustness.csv", altered)
    save_figure(_figure(table), folder / "figures" / "transfer.png")


def _figure(table: pd.DataFrame) -> Figure:
    figure, axes = new_figure(9, 4.2)
    test_sets, width = list(table["test_set"].unique()), 0.8 / table["model"].nunique()
    for number, (model, rows) in enumerate(table.groupby("model", sort=False)):
        places = rows["test_set"].map(test_sets.index) - 0.4 + (number + 0.5) * width
        bars = axes.bar(places, rows["macro_f1"], width, label=model)
        axes.bar_label(bars, fmt=lambda share: f"{100 * share:.0f}", fontsize=8)
    axes.set_xticks(np.arange(len(test_sets)), test_sets)
    axes.set(xlabel="Test set, unseen in training", ylabel="Macro-F1", ylim=(0, 1.05))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    return figure
