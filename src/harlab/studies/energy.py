"""Do METs and intensities agree with a calorimeter, and is sport told from daily life?"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from harlab.datasets.resampled import read_segments
from harlab.datasets.slade import read_bouts
from harlab.errors import HarlabError
from harlab.evaluation import metrics
from harlab.evaluation.figures import agreement_lines, panels, save_figure
from harlab.experiments.preparation import Preparation
from harlab.inference import classify
from harlab.inference.activities import Activities
from harlab.inference.energy import INTENSITIES, LEAST_MODERATE_MET, intensities_of
from harlab.paths import PARAMS, STUDIES
from harlab.pipeline.parallel import run_in_parallel
from harlab.pipeline.schema import Section
from harlab.storage import write_csv
from harlab.studies.results import SHIPPED_RESULTS
from harlab.studies.shared import calorimetry, shipped
from harlab.studies.shared.days import predict_held_out
from harlab.studies.shared.held_out import DEVELOPMENT_SEED, HeldOut, held_out
from harlab.studies.shared.tables import load_table, save_tables

FOLDER = STUDIES / "energy"
OURS, SPORT = "harlab", "sport"
_MEASURED = "slade"
_SCRIPTED = ("swimming", "wisdm2019", "uci_har", "selfback")
_AT_REST = "label.str.match('sitting|lying|driving|riding')"
# What else METs might be estimated from, given the true activity.
_FORMS = {
    "activity": [],
    "cadence": ["cadence"],
    "cadence and size": ["cadence", "size"],
    "cadence and height": ["cadence", "height_cm"],
}

# A data set, a part of it, a measure and its value.
Score = tuple[str, str, str, float]


class Params(Section):
    fitted: dict[str, list[int]]


def predict(folder: Path) -> None:
    fitted, recipe = Params.load(FOLDER / PARAMS).fitted, shipped.Params.read()
    data = Preparation(recipe.experiment())
    if lacking := [name for name in (_MEASURED, *_SCRIPTED) if name not in data.experiment.dataset]:
        raise HarlabError(
            f"the study energy needs {' and '.join(lacking)}, which `{recipe.recipe}` lacks; "
            f"take it off the list in {STUDIES / PARAMS}, or renew conf/ as the changelog says"
        )
    scripted = {name: data.resampled_set(name) for name in _SCRIPTED}
    folds = held_out(SHIPPED_RESULTS / shipped.SUBJECT_WISE)
    bouts = list(read_bouts(data.archive(_MEASURED)))
    table, estimates = calorimetry.describe(bouts), []
    for fold in folds:
        is_tested = table["person"].isin(fold.people)
        model = calorimetry.with_curves(
            fold.model, calorimetry.fit_curves(table[~is_tested], fitted)
        )
        table.loc[is_tested, "seed"] = fold.seed
        for number in np.flatnonzero(is_tested):
            methods = {OURS: calorimetry.by_harlab(bouts[number], model)}
            methods |= calorimetry.by_others(bouts[number], model)
            estimates += [{"bout": number, "method": name, **own} for name, own in methods.items()]
    tested = [fold for fold in folds if fold.seed != DEVELOPMENT_SEED]
    days = predict_held_out(tested, recipe.days()).assign(seconds=1.0, is_daily_life=True)
    scripts = run_in_parallel(lambda fold: _on_scripted(fold, scripted), tested, None)
    save_tables(
        folder,
        bouts=table,
        estimates=pd.DataFrame(estimates),
        seconds=pd.concat([days[list(scripts[0])], *scripts], ignore_index=True),
    )


def report(folder: Path, predictions: Path) -> None:
    fitted = Params.load(FOLDER / PARAMS).fitted
    bouts, seconds = load_table(predictions, "bouts"), load_table(predictions, "seconds")
    estimates = load_table(predictions, "estimates").join(bouts, on="bout")
    rows = [
        (method, *score)
        for method, own in estimates.groupby("method", sort=False)
        for score in _agreement(own)
    ]
    rows += [(OURS, *score) for score in _without_calorimeter(seconds)]
    columns = ["method", "dataset", "part", "measure", "value"]
    write_csv(folder / "energy.csv", pd.DataFrame(rows, columns=columns).dropna())
    write_csv(folder / "energy_curves.csv", calorimetry.fit_curves(bouts, fitted))
    write_csv(folder / "energy_forms.csv", _forms(bouts[bouts["activity"].isin(list(fitted))]))
    save_figure(bland_altman(estimates.dropna(subset="met")), folder / "figures" / "energy.png")


def _on_scripted(fold: HeldOut, datasets: dict[str, Path]) -> pd.DataFrame:
    activities, tables = Activities(fold.model.info), []
    for name, resampled in datasets.items():
        for each in (s for s in read_segments(resampled) if f"{name}/{s.subject}" in fold.people):
            time = np.arange(len(each.values)) / fold.model.info.rate_hz
            windows = classify(time, each.values[:, :3], fold.model)
            found = {
                "predicted_activity": np.array(activities.names)[activities.of(windows)],
                "met": windows.met,
                "seconds": windows.seconds,
            }
            about = {"dataset": name, "placement": each.placement, "label": each.label, "pace": ""}
            tables.append(pd.DataFrame(found | about | {"is_daily_life": False}))
    return pd.concat(tables)


def _agreement(estimates: pd.DataFrame) -> Iterator[Score]:
    parts = {"all": estimates, "test people": estimates[estimates["seed"] != DEVELOPMENT_SEED]}
    parts |= dict(list(estimates.groupby("activity")))
    parts |= {
        f"{INTENSITIES[number]} bouts": own for number, own in estimates.groupby("true_intensity")
    }
    for part, own in parts.items():
        scores = {"bouts": len(own), **metrics.energy_agreement(own)}
        yield from (("slade", part, *score) for score in scores.items())


def _without_calorimeter(seconds: pd.DataFrame) -> Iterator[Score]:
    """Shares of labelled time, where only the activity or the pace is known."""
    seconds = seconds.dropna(subset="met")

    def share(rows: pd.DataFrame, holds: Any) -> float:
        return float(np.average(holds, weights=rows["seconds"])) if len(rows) else np.nan

    is_sport = seconds["label"].str.match("swimming|ball")
    whole = {
        "sitting, lying and driving": seconds.query(_AT_REST),
        "swimming and ball games": seconds[is_sport],
        "daily life": seconds[seconds["is_daily_life"]],
    }
    parts = {("all", name): rows for name, rows in whole.items()}
    for (dataset, *part), rows in seconds.groupby(["dataset", "placement", "label", "pace"]):
        parts[dataset, " ".join(filter(None, part))] = rows
    for key, rows in parts.items():
        intensities = intensities_of(rows["met"].to_numpy())
        scores = {name: share(rows, intensities == n) for n, name in enumerate(INTENSITIES)}
        scores["active"] = share(rows, rows["met"] >= LEAST_MODERATE_MET)
        scores[SPORT] = share(rows, rows["predicted_activity"] == SPORT)
        scores |= {"met": share(rows, rows["met"]), "minutes": rows["seconds"].sum() / 60}
        yield from ((*key, *score) for score in scores.items())


def _forms(bouts: pd.DataFrame) -> pd.DataFrame:
    """The mean error of METs under each form of equation, with each fold's people held out."""
    rows = []
    for form, inputs in _FORMS.items():
        for (activity, seed), own in bouts.groupby(["activity", "seed"]):
            others = bouts[(bouts["activity"] == activity) & (bouts["seed"] != seed)]
            fit = calorimetry.fit_log_mets(others, inputs)
            mets = np.exp(fit.predict(calorimetry.inputs_of(own, inputs)))
            rows.append(own.assign(form=form, error=abs(mets / own["true_met"] - 1)))
    return pd.concat(rows).groupby(["form", "activity"], sort=False)["error"].mean().reset_index()


def bland_altman(estimates: pd.DataFrame) -> Figure:
    methods = estimates.groupby("method", sort=False)
    figure, each_axes = panels(len(methods), shared=True)
    for axes, (method, own) in zip(each_axes, methods, strict=True):
        errors = own["met"] - own["true_met"]
        for (activity, rows), marker in zip(own.groupby("activity"), "os^Dv", strict=False):
            middles = (rows["met"] + rows["true_met"]) / 2
            axes.plot(middles, errors[rows.index], marker, ms=3, alpha=0.6, label=activity)
        axes.set_title(f"{method}: {agreement_lines(axes, errors)} METs", fontsize="medium")
    each_axes[0].set_ylabel("Estimated minus measured METs")
    figure.supxlabel("The mean of a bout's estimated and measured METs", fontsize="medium")
    handles = each_axes[0].get_legend_handles_labels()
    figure.legend(*handles, loc="outside upper center", ncols=5, frameon=False)
    return figure
