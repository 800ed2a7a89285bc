"""Metrics of stored predictions: by seed, class, data set, placement and person."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from sklearn import metrics

from harlab.conventions import ROTATED
from harlab.results import Result

METRICS = ["accuracy", "precision", "recall", "f1", "macro_f1", "val_macro_f1", "rotated_accuracy"]


def score(targets: np.ndarray, predicted: np.ndarray) -> dict[str, float]:
    """Accuracy; precision, recall and F1 weighted by support; macro-F1 over the classes present.

    A class that is predicted but never true adds errors, not a zero, to the macro average.
    """
    precision, recall, f1, support = metrics.precision_recall_fscore_support(
        targets, predicted, labels=np.unique(targets), zero_division=0
    )
    return {
        "accuracy": float(np.mean(targets == predicted)),
        "precision": float(np.average(precision, weights=support)),
        "recall": float(np.average(recall, weights=support)),
        "f1": float(np.average(f1, weights=support)),
        "macro_f1": float(f1.mean()),
    }


def score_table(predictions: pd.DataFrame) -> dict[str, float]:
    return score(predictions["target"].to_numpy(), predictions["predicted"].to_numpy())


def seed_scores(result: Result, seed: int) -> dict[str, float]:
    return score_table(result.predictions(seed)) | {
        "val_macro_f1": score_table(result.predictions(seed, "validation"))["macro_f1"],
        "rotated_accuracy": score_table(result.predictions(seed, ROTATED))["accuracy"],
    }


def confusion(predictions: pd.DataFrame, classes: Sequence[str]) -> pd.DataFrame:
    """Counts of windows, with the true class down and the predicted class across."""
    counts = metrics.confusion_matrix(
        predictions["target"], predictions["predicted"], labels=range(len(classes))
    )
    return pd.DataFrame(
        counts, pd.Index(classes, name="actual"), pd.Index(classes, name="predicted")
    )


def runs(result: Result) -> pd.DataFrame:
    rows = [
        {"seed": seed, **seed_scores(result, seed), "fit_seconds": result.fit(seed)["fit_seconds"]}
        for seed in result.seeds
    ]
    return pd.DataFrame(rows)


def per_class(result: Result) -> pd.DataFrame:
    pooled = result.all_test_predictions()
    columns = metrics.precision_recall_fscore_support(
        pooled["target"], pooled["predicted"], labels=range(len(result.classes)), zero_division=0
    )
    names = ["class", "precision", "recall", "f1", "windows"]
    return pd.DataFrame(dict(zip(names, [result.classes, *columns], strict=True)))


def per_dataset(result: Result) -> pd.DataFrame:
    return _per("dataset", result)


def per_placement(result: Result) -> pd.DataFrame:
    return _per("placement", result)


def _per(column: str, result: Result) -> pd.DataFrame:
    return pd.DataFrame(
        {column: name, **score_table(rows), "windows": len(rows)}
        for name, rows in result.all_test_predictions().groupby(column)
    )


def per_person(result: Result) -> pd.DataFrame:
    pooled = result.all_test_predictions()
    right = pooled["target"] == pooled["predicted"]
    people = right.groupby([pooled["dataset"], pooled["subject"], pooled["person"]])
    return people.agg(accuracy="mean", windows="size").reset_index()


def confusions(result: Result) -> pd.DataFrame:
    counts = confusion(result.all_test_predictions(), result.classes)
    return counts.stack().rename("windows").reset_index()


def curves(result: Result) -> pd.DataFrame:
    points = [
        {"seed": seed, **each} for seed in result.seeds for each in result.fit(seed)["curves"]
    ]
    return pd.DataFrame(points, columns=["seed", "epoch", "train_loss", "val_loss", "val_accuracy"])


def stacked(table_of: Callable[[Result], pd.DataFrame], results: Sequence[Result]) -> pd.DataFrame:
    """One kind of table for all results, each row marked with its model and whether it leaks."""
    tables = {each.name: table_of(each).assign(leaky=each.leaky) for each in results}
    return pd.concat(tables, names=["model"]).reset_index(level=0).reset_index(drop=True)


def breakdowns(results: Sequence[Result]) -> dict[str, pd.DataFrame]:
    kinds = (runs, per_class, per_dataset, per_placement, per_person, confusions, curves)
    return {table_of.__name__: stacked(table_of, results) for table_of in kinds}
