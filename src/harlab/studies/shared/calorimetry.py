"""Fit METs to bouts with measured energy, and estimate those bouts by harlab and by its peers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from sklearn.linear_model import LinearRegression

from harlab.datasets.slade import MeasuredBout
from harlab.inference import Model, Person, classify
from harlab.inference.energy import intensities_of, sizes_of
from harlab.inference.prediction import predict
from harlab.inference.steps import find_cadence
from harlab.inference.totals import BRISK_CADENCE

# Hildebrand and others (2014), for adults with an ActiGraph on the hip: oxygen in ml/kg/min.
_OXYGEN_PER_MG, _OXYGEN_AT_REST, _OXYGEN_PER_MET = 0.0554, 6.67, 3.5
_LIGHT, _MODERATE = 1, 2


def describe(bouts: Iterable[MeasuredBout]) -> pd.DataFrame:
    """A row for each bout: what was measured, and what METs might be estimated from."""
    return pd.DataFrame(
        {
            "person": f"slade/{bout.trial.subject}",
            "activity": bout.trial.label,
            "true_met": bout.met,
            "true_intensity": _estimate(bout.met)["intensity"],
            "true_kcal_per_hour": bout.kcal_per_hour,
            "cadence": np.median(find_cadence(bout.trial.time, bout.trial.values, True).per_minute),
            "size": sizes_of(bout.trial.values[None])[0],
            "height_cm": bout.height_cm,
        }
        for bout in bouts
    )


def fit_log_mets(bouts: pd.DataFrame, inputs: Sequence[str]) -> LinearRegression:
    return LinearRegression().fit(inputs_of(bouts, inputs), np.log(bouts["true_met"]))


def inputs_of(bouts: pd.DataFrame, inputs: Sequence[str]) -> np.ndarray:
    """With a column of zeros, so that a fit with no inputs gives the mean."""
    return np.column_stack([np.zeros(len(bouts)), bouts[list(inputs)]])


def fit_curves(bouts: pd.DataFrame, fitted: Mapping[str, Sequence[int]]) -> pd.DataFrame:
    """Each activity's METs at its `fitted` cadences, or its constant, whose cadence is NaN."""
    tables = []
    for activity, cadences in fitted.items():
        own, inputs = bouts[bouts["activity"] == activity], ["cadence"] if cadences else []
        points = pd.DataFrame(
            {"activity": activity, "cadence": [*map(float, cadences)] or [np.nan]}
        )
        mets = np.exp(fit_log_mets(own, inputs).predict(inputs_of(points, inputs)))
        tables.append(points.assign(met=mets.round(2), bouts=len(own)))
    return pd.concat(tables, ignore_index=True)


def with_curves(model: Model, curves: pd.DataFrame) -> Model:
    """The same file, with these METs in place of those that it was stamped with."""
    fine = {name: dict(each) for name, each in model.info.fine_activities.items()}
    for activity, cadence, met in curves[["activity", "cadence", "met"]].itertuples(index=False):
        if np.isnan(cadence):
            fine[activity]["met"] = met
        else:
            points = dict(fine[activity]["met_by_cadence"]) | {cadence: met}
            fine[activity]["met_by_cadence"] = sorted(points.items())
    refitted = Model(model.path)
    refitted.info = replace(model.info, fine_activities=fine)
    return refitted


def by_harlab(bout: MeasuredBout, model: Model) -> dict[str, Any]:
    totals = predict(bout.trial.time, bout.trial.values, model).totals
    hours = totals.classified_seconds / 3600
    kcal = totals.gross_kcal(Person(bout.weight_kg)) / hours
    return _estimate(totals.met_hours / hours) | {"kcal_per_hour": kcal}


def by_others(bout: MeasuredBout, model: Model) -> dict[str, dict[str, Any]]:
    """By ENMO, and by the rule of 100 steps on top of the model's class."""
    totals = predict(bout.trial.time, bout.trial.values, model).totals
    windows = classify(bout.trial.time, bout.trial.values, model, as_trained=True)
    kind = np.bincount(windows.labels, windows.seconds).argmax()
    by_enmo = (_OXYGEN_PER_MG * (totals.enmo_mg or 0) + _OXYGEN_AT_REST) / _OXYGEN_PER_MET
    is_brisk = kind == _LIGHT and (totals.cadence or 0) >= BRISK_CADENCE
    return {
        "enmo": _estimate(by_enmo) | {"kcal_per_hour": by_enmo * bout.weight_kg},
        f"{BRISK_CADENCE}_steps": {"intensity": _MODERATE if is_brisk else kind},
    }


def _estimate(met: float) -> dict[str, Any]:
    return {"met": met, "intensity": int(intensities_of(np.array(met)))}
