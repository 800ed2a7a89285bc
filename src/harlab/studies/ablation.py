"""What does each part of a recipe contribute?

Each variant changes one part of `upright` or of the shipped model, and is scored on the
development set alone.
"""

from pathlib import Path
from statistics import mean
from typing import Any

import pandas as pd

from harlab.conventions import TEST, VALIDATION
from harlab.paths import PARAMS, STUDIES
from harlab.pipeline.compose import compose_for_stage
from harlab.pipeline.graph import result_job
from harlab.pipeline.schema import Section
from harlab.storage import write_csv
from harlab.studies import shipped_model
from harlab.studies.runner import Study
from harlab.studies.shared.conditions import (
    PDIOT,
    Conditions,
    condition_windows,
    scores_by_condition,
    summary_scores,
)
from harlab.studies.shared.days import day_scores, predict_held_out, read_days
from harlab.studies.shared.held_out import held_out
from harlab.studies.shared.protocols import DevelopmentFold, split_by
from harlab.studies.shared.tables import load_table, save_tables, stacked

# The role that the development set has in the splits of each recipe.
_ROLES = {"upright": VALIDATION, "shipped_model": TEST}
_KEYS = ["recipe", "variant", "seed"]
_OF_DAYS = "accuracy|calibration_error|(cycling|stairs|walking|vehicle) class_recall"


class Variants(Section):
    """Hydra overrides: those of every variant, and each one's own."""

    common: str = ""
    variants: dict[str, str] = {}

    def overrides(self) -> dict[str, list[str]]:
        return {name: f"{self.common} {own}".split() for name, own in self.variants.items()}


class Params(Variants):
    shipped_model: Variants = Variants()
    # Data sets that the shipped model's variants are not trained on.
    unseen: list[str] = []


def plan() -> Study:
    params, shipped = Params.load(STUDIES / "ablation" / PARAMS), shipped_model.Params.read()
    variants = {f"upright/{n}": compose_for_stage(*own) for n, own in params.overrides().items()}
    for name, own in params.shipped_model.overrides().items():
        experiment = shipped.experiment(*own)
        settings = experiment.split | {"unseen": params.unseen}
        variant = split_by(experiment, "tuning_fold", DevelopmentFold, **settings)
        variants[f"shipped_model/{name}"] = variant
    fits = {name: result_job(each, name) for name, each in variants.items()}
    inputs, settings = shipped.days()
    if not params.shipped_model.variants:
        inputs, settings["datasets"] = {"raw": {}}, {}
    windows = {name: job.input("windows") for name, job in fits.items()}
    others = {name: job for name, job in condition_windows().items() if name != "phones"}
    return Study(
        fits=fits,
        inputs=inputs | {"windows": windows, "others": others},
        settings=settings,
        report_settings={"classes": shipped.names()["classes"], "unseen": [*params.unseen, *PDIOT]},
    )


def predict(
    folder: Path,
    fits: dict[str, Path],
    windows: dict[str, Path],
    others: dict[str, Path],
    **data: Any,
) -> None:
    days, on_windows, on_days = read_days(**data), {}, {}
    for name, result in fits.items():
        recipe, _, variant = name.partition("/")
        conditions = Conditions.load(windows[name], **others)
        if recipe == "shipped_model":
            conditions = conditions.phones_only()
        for fold in held_out(result, _ROLES[recipe]):
            key = recipe, variant, fold.seed
            on_windows[key] = conditions.on_all(fold.model, fold.predictions, odd=False)
            on_days[key] = predict_held_out([fold], days)
    save_tables(folder, windows=stacked(on_windows, *_KEYS), seconds=stacked(on_days, *_KEYS))


def report(folder: Path, predictions: Path, classes: list[str], unseen: list[str]) -> None:
    seconds = dict(list(load_table(predictions, "seconds").groupby(_KEYS)))
    upright, shipped = {}, {}
    for key, rows in load_table(predictions, "windows").groupby(_KEYS, sort=False):
        recipe, variant, seed = key
        if recipe == "upright":
            upright[variant, seed] = _phone_scores(rows, classes)
            continue
        scores = dict(summary_scores(rows, classes))
        overall = {"unseen mean_recall": mean(scores[f"{name} mean_recall"] for name in unseen)}
        if key in seconds:
            table = day_scores(seconds[key], classes)
            wanted = table[table["measure"].str.fullmatch(_OF_DAYS)].to_numpy()
            scores |= {" ".join(names): value for *names, value in wanted}
        shipped[variant, seed] = overall | scores
    if upright:
        table = pd.DataFrame(upright).T.groupby(level=0).mean()
        write_csv(folder / "ablation.csv", table.reset_index(names="variant"))
    if shipped:
        values = pd.DataFrame(shipped).T.stack().rename_axis(["variant", "seed", "measure"])
        groups = values.groupby(["variant", "measure"], sort=False)
        table = groups.agg(mean="mean", std="std", seeds="size").reset_index()
        write_csv(folder / "placements_ablation.csv", table)


def _phone_scores(predictions: pd.DataFrame, classes: list[str]) -> dict[str, float]:
    """Accuracy under each condition; on PDIoT, macro-F1 and the recall of walking."""
    scores = scores_by_condition(predictions, classes)
    on_pdiot = scores.loc[list(PDIOT), ["macro_f1", "light_recall"]].stack()
    return {
        **scores["accuracy"].drop(list(PDIOT)),
        **on_pdiot.set_axis(on_pdiot.index.map("_".join)),
    }
