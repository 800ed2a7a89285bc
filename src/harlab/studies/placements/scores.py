"""One long table of predictions, and the figures that the study draws from it."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from harlab.evaluation.scores import score_table
from harlab.runtime import Graph
from harlab.studies.conditions import AS_RECORDED, Conditions
from harlab.windows.window_set import WindowSet

PHONE_SETS = ["wisdm", "motionsense", "uci_har"]
BUSY_HANDS = ("brushing_teeth", "clapping", "eating", "typing")
_RECALLED = ["model", "protocol", "dataset", "placement", "class"]


def predictions(graph: Graph, sets: Mapping[str, WindowSet]) -> pd.DataFrame:
    """The rows of each set's index, with the set's name as `condition`, and `predicted`."""
    return pd.concat(
        each.index.assign(condition=name, predicted=graph.predict(each.values).argmax(1))
        for name, each in sets.items()
    )


def on_altered_phones(graph: Graph, conditions: Conditions, people: Sequence[str]) -> pd.DataFrame:
    index = conditions.phones.index
    chosen = index.loc[index["dataset"].isin(PHONE_SETS) & index["person"].isin(people), "person"]
    sets = conditions.of_phones(chosen.unique())
    del sets[AS_RECORDED], sets["motionsense_with_gravity"]
    return predictions(graph, sets)


def on_pdiot(graph: Graph, conditions: Conditions, odd: bool) -> pd.DataFrame:
    return predictions(graph, conditions.of_pdiot(odd)).assign(condition=AS_RECORDED)


def recalls(table: pd.DataFrame, classes: Sequence[str]) -> pd.DataFrame:
    rows = table[table["condition"] == AS_RECORDED].sort_values("target", kind="stable")
    rows = rows.assign(right=rows["target"] == rows["predicted"])
    rows["class"] = rows["target"].map(dict(enumerate(classes)))
    grouped = rows.groupby(_RECALLED, sort=False)["right"].agg(recall="mean", windows="size")
    return grouped.reset_index().sort_values(_RECALLED[:-1], kind="stable")


def figures(rows: pd.DataFrame, classes: Sequence[str]) -> dict[str, float]:
    """Those of one model under one protocol, by names such as `selfback mean_recall`."""
    return {f"{what} {measure}": value for what, measure, value in _figures(rows, classes)}


def _figures(rows: pd.DataFrame, classes: Sequence[str]) -> Iterator[tuple[str, str, float]]:
    rows = rows.assign(right=rows["target"] == rows["predicted"])
    recorded = rows[rows["condition"] == AS_RECORDED]
    for dataset, own in recorded.groupby("dataset"):
        yield dataset, "mean_recall", own.groupby("target")["right"].mean().mean()
        if dataset.startswith("pdiot"):
            yield dataset, "macro_f1", score_table(own)["macro_f1"]
    for condition, own in rows[rows["dataset"].isin(PHONE_SETS)].groupby("condition"):
        yield "phones", condition, own["right"].mean()
    for activity in BUSY_HANDS:
        predicted = recorded.loc[recorded["label"].str.startswith(activity), "predicted"]
        if len(predicted):
            yield activity, "as_stairs_or_running", (predicted >= classes.index("moderate")).mean()
