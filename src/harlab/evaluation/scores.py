"""A result's scores as tables: by fold, class, data set, placement and person."""

import math
from collections.abc import Callable, Sequence
from statistics import fmean

import pandas as pd

from harlab.conventions import ROTATED, VALIDATION
from harlab.evaluation import continuous, folds, metrics
from harlab.evaluation.metrics import confusion, score
from harlab.evaluation.tables import protocol_sentence
from harlab.results import Result

METRICS = ["accuracy", "precision", "recall", "f1", "macro_f1", "val_macro_f1", "rotated_accuracy"]


def seed_scores(result: Result, seed: int) -> dict[str, float]:
    tested = folds.scored(result, seed)
    return {
        **(score(tested) if len(tested) else dict.fromkeys(METRICS, math.nan)),
        "val_macro_f1": validation_score(result, seed),
        "rotated_accuracy": metrics.accuracy(folds.scored(result, seed, ROTATED)),
        **continuous.seed_scores(result, seed),
    }


def validation_score(result: Result, seed: int) -> float:
    return score(result.predictions(seed, VALIDATION))["macro_f1"]


def mean_validation_score(results: Sequence[Result]) -> float:
    return fmean(validation_score(each, seed) for each in results for seed in each.seeds)


def runs(result: Result) -> pd.DataFrame:
    table = pd.DataFrame(
        {"seed": seed, **seed_scores(result, seed), "fit_seconds": result.fit(seed)["fit_seconds"]}
        for seed in result.seeds
    )
    if folds.target_column(result):
        table.insert(1, "left_out", [folds.targets(result, seed) for seed in result.seeds])
    return table


def per_class(result: Result) -> pd.DataFrame:
    table = metrics.per_class(folds.pooled(result), range(len(result.classes)))
    return table.set_axis(result.classes).reset_index(names="class")


def per_dataset(result: Result) -> pd.DataFrame:
    return _per("dataset", result)


def per_placement(result: Result) -> pd.DataFrame:
    return _per("placement", result)


def _per(column: str, result: Result) -> pd.DataFrame:
    return pd.DataFrame(
        {column: name, **score(rows), "windows": len(rows)}
        for name, rows in folds.pooled(result).groupby(column)
    )


def per_person(result: Result) -> pd.DataFrame:
    pooled = folds.pooled(result)
    return metrics.accuracy_by(pooled, "dataset", "subject", "person").reset_index()


def confusions(result: Result) -> pd.DataFrame:
    counts = confusion(folds.pooled(result), result.classes)
    return counts.stack().rename("windows").reset_index()


def curves(result: Result) -> pd.DataFrame:
    points = [
        {"seed": seed, **each} for seed in result.seeds for each in result.fit(seed)["curves"]
    ]
    return pd.DataFrame(points, columns=["seed", "epoch", "train_loss", "val_loss", "val_accuracy"])


def who_was_tested(result: Result) -> str:
    tested, protocol = result.all_test_predictions()["person"], result.config["choices"]["split"]
    sentence = protocol_sentence(protocol, result.seeds, result.folds, tested, result.people)
    return " ".join([sentence, *folds.omissions(result)])


def stacked(table_of: Callable[[Result], pd.DataFrame], results: Sequence[Result]) -> pd.DataFrame:
    """One kind of table for all results, each row marked with its model and whether it leaks."""
    tables = {each.name: table_of(each).assign(leaky=each.leaky) for each in results}
    return pd.concat(tables, names=["model"]).reset_index(level=0).reset_index(drop=True)


def breakdowns(results: Sequence[Result]) -> dict[str, pd.DataFrame]:
    kinds = [runs, per_class, per_dataset, per_placement, per_person, confusions, curves]
    if any(result.timeline is not None for result in results):
        kinds.append(continuous.timelines)
    return {table_of.__name__: stacked(table_of, results) for table_of in kinds}
