"""Write the transfer study's tables and figure."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from harlab.conventions import MODEL_FILE
from harlab.errors import HarlabError
from harlab.evaluation.figures import new_figure, save_figure
from harlab.results import Result, seed_folder
from harlab.runtime import Graph
from harlab.storage import write_csv
from harlab.studies.conditions import MEASURES, Conditions, measures


def build(
    folder: Path, trained: dict[str, Path], left_out: dict[str, Path], windows: dict[str, Path]
) -> None:
    """`trained` has each model's default result, and `left_out` its leave-one-out result."""
    conditions = Conditions.load(**windows)
    transfer, robustness = [], []
    for model in trained:
        if not trained[model].exists():
            raise HarlabError(f"the study compares {model}; add it to the models in params.yaml")
        rows = _robustness(Result.load(trained[model]), conditions)
        on_pdiot = rows[(rows["seeds"] == "all") & rows["condition"].isin(list(conditions.pdiot))]
        robustness.append(rows.assign(model=model))
        transfer += [
            _left_out(Result.load(left_out[model])).assign(model=model),
            on_pdiot.rename(columns={"condition": "test_set"}).assign(model=model),
        ]
    table = pd.concat(transfer)[["model", "test_set", *MEASURES]]
    columns = ["model", "seeds", "files", "condition", *MEASURES]
    write_csv(folder / "transfer.csv", table)
    write_csv(folder / "robustness.csv", pd.concat(robustness)[columns])
    save_figure(_figure(table), folder / "figures" / "transfer.png")


def _left_out(result: Result) -> pd.DataFrame:
    by_dataset = result.all_test_predictions().groupby("dataset", sort=False)
    return pd.DataFrame(
        [{"test_set": name, **measures(rows, result.classes)} for name, rows in by_dataset]
    )


def _robustness(result: Result, conditions: Conditions) -> pd.DataFrame:
    """Each exported file on its own test people: the mean, then the first seed's alone."""
    tables = []
    for seed in result.seeds:
        file = seed_folder(result.folder, seed) / MODEL_FILE
        if file.exists():
            people = result.predictions(seed)["person"].unique()
            tables.append(conditions.scores(Graph(file), people, odd_pdiot=True))
    by_condition = pd.concat(tables).groupby("condition", sort=False)
    means = by_condition.mean().assign(seeds="all", files=by_condition.size()).reset_index()
    return pd.concat([means, tables[0].assign(seeds="first", files=1)], ignore_index=True)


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
