"""How do harlab's models compare with those of WHAR Arena, under its protocol?"""

from pathlib import Path

import pandas as pd

from harlab.evaluation.measures import MEASURES
from harlab.paths import PARAMS, STUDIES
from harlab.pipeline.compose import compose
from harlab.pipeline.schema import Experiment, Section
from harlab.results import Result
from harlab.storage import write_csv
from harlab.studies.results import RESULTS

_ARENA, _FOLDS_FILE = "experiment=arena", "folds.csv"
_VARIANTS = {"dsads_without_leak": ["dataset=dsads", "duplicates=drop"]}


class Params(Section):
    models: dict[str, list[str]]


def experiments() -> dict[str, Experiment]:
    return {
        f"{model}/{name}": compose(
            [_ARENA, f"model={model}", *_VARIANTS.get(name, [f"dataset={name}"])]
        )
        for model, name in _runs()
    }


def predict(folder: Path) -> None:
    """Score each fold. Git keeps this table, as training takes an hour."""
    rows = []
    for model, dataset in _runs():
        result = Result.load(RESULTS / "arena" / model / dataset)
        folds = [result.predictions(seed) for seed in result.seeds]
        scores = MEASURES["arena_f1"].of_each(folds, result.classes)
        about = {"dataset": dataset, "model": model, "leaky": result.leaky}
        rows += [
            about | {"fold": seed, "macro_f1": score}
            for seed, score in zip(result.seeds, scores, strict=True)
        ]
    write_csv(folder / _FOLDS_FILE, pd.DataFrame(rows))


def report(folder: Path, predictions: Path) -> None:
    groups = pd.read_csv(predictions / _FOLDS_FILE).groupby(["dataset", "model"], sort=False)
    own = groups.agg(
        macro_f1=("macro_f1", "mean"),
        macro_f1_std=("macro_f1", "std"),
        leaky=("leaky", "any"),
    ).reset_index()
    benchmark = compose([_ARENA]).benchmark
    assert benchmark, "conf/experiment/arena.yaml has the published figures"
    published = pd.DataFrame(benchmark.published).rename_axis(index="dataset", columns="model")
    quoted = published.unstack().reset_index(name="macro_f1")
    quoted["leaky"] = quoted["dataset"].isin(own["dataset"][own["leaky"]])
    table = pd.concat([own.assign(quoted=False), quoted.assign(quoted=True)])
    write_csv(folder / "arena.csv", table)


def _runs() -> list[tuple[str, str]]:
    models = Params.load(STUDIES / "arena" / PARAMS).models
    return [(model, name) for model, names in models.items() for name in names]
