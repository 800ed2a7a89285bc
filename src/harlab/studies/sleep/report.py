"""Write `sleep.csv`: each method on ICHI14's nights, and harlab on labelled time awake.

People with an even number tune and fit, and those with an odd one test.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import cohen_kappa_score

from harlab.datasets import ichi14
from harlab.datasets.session import Session
from harlab.datasets.trial import Tally
from harlab.inference.sleep import EPOCH_SECONDS, features_of, turns_of
from harlab.inference.spans import Spans
from harlab.inference.threaded import ThreadedModel
from harlab.storage import write_csv
from harlab.studies.days import Day, read_days
from harlab.studies.sleep import methods
from harlab.studies.sleep.methods import PEER, PEER_SCALES
from harlab.windows.task import Task

TUNING, TEST, HARLAB = "tuning", "test", "harlab"
_FEATURES = ["narrow", "middle", "wide"]
_MINUTES = EPOCH_SECONDS / 60
Row = tuple[str, str, str, float]


def build(
    folder: Path,
    nights: Path,
    archive: str,
    raw: dict[str, Path],
    datasets: dict[str, dict[str, Any]],
    task: dict[str, Any],
    model_sha256: str,  # So that another shipped model reruns this.
) -> None:
    sessions = (each for each in ichi14.read_sessions(nights / archive, Tally()) if each.bouts)
    epochs = pd.concat(map(_epochs, sessions), ignore_index=True)
    tuning = epochs[epochs["people"] == TUNING]
    best = max(PEER_SCALES, key=lambda scale: _kappa(tuning, f"{PEER} {scale}"))
    epochs[f"{PEER}, tuned"] = epochs[f"{PEER} {best}"]
    rows = [
        (method, people, *figure)
        for people, own in epochs.groupby("people")
        for method in (HARLAB, PEER, f"{PEER}, tuned", "van Hees 2015", "always asleep")
        for figure in _figures(own, method)
    ]
    rows += [(f"{PEER}, tuned", TUNING, "scale", best), *_fitted(tuning)]
    rows += _awake(read_days(raw, datasets, Task.of(task)))
    table = pd.DataFrame(rows, columns=["method", "people", "measure", "value"])
    write_csv(folder / "sleep.csv", table)


def _epochs(night: Session) -> pd.DataFrame:
    """Those that were scored."""
    entry, middles = methods.as_predicted(night, ThreadedModel()), methods.middles_of(night)

    def labelled(label: str) -> Spans:
        bouts = [(each.start, each.end) for each in night.bouts if each.label == label]
        return Spans(*zip(*bouts, strict=True))

    said = {
        "truth": labelled(ichi14.ASLEEP),
        "not_worn": entry.not_worn,
        HARLAB: methods.sleep_of(entry),
        "van Hees 2015": methods.by_the_rule_of_2015(entry),
        "always asleep": ~Spans(),
        **{f"{PEER} {scale}" if scale else PEER: own for scale, own in methods.by_the_peer(night)},
    }
    table = pd.DataFrame({name: spans.holds(middles) for name, spans in said.items()})
    table[_FEATURES] = features_of(turns_of(entry.measured.slots["pose"]))[: len(table)]
    table = table[table["truth"] | labelled(ichi14.AWAKE).holds(middles)]
    people = TEST if int(night.subject) % 2 else TUNING
    return table.assign(person=night.subject, night=night.subject + night.setting, people=people)


def _kappa(epochs: pd.DataFrame, method: str) -> float:
    return float(cohen_kappa_score(epochs["truth"], epochs[method]))


def _figures(epochs: pd.DataFrame, method: str) -> Iterator[tuple[str, float]]:
    nights = epochs.groupby("night")
    errors = (nights[method].sum() - nights["truth"].sum()) * _MINUTES
    yield "people", epochs["person"].nunique()
    yield "nights", len(errors)
    yield "kappa", _kappa(epochs, method)
    yield "mean_kappa_of_a_night", float(np.nanmean([_kappa(own, method) for _, own in nights]))
    yield "sensitivity", epochs[method][epochs["truth"]].mean()
    yield "specificity", 1 - epochs[method][~epochs["truth"]].mean()
    yield "sleep_time_mean_error_minutes", errors.mean()
    yield "sleep_time_mean_absolute_error_minutes", errors.abs().mean()
    if method == HARLAB:
        yield "sleep_not_worn_minutes", (epochs["truth"] & epochs["not_worn"]).sum() * _MINUTES
        yield "nights_without_sleep", (~nights[method].any()).sum()


def _fitted(tuning: pd.DataFrame) -> Iterator[Row]:
    """What `harlab.inference.sleep` holds as its `WEIGHTS` and `BIAS`."""
    fit = LogisticRegression().fit(tuning[_FEATURES], tuning["truth"])
    for name, value in zip([*_FEATURES, "bias"], [*fit.coef_[0], *fit.intercept_], strict=True):
        yield HARLAB, TUNING, f"weight {name}", value


def _awake(days: list[Day]) -> Iterator[Row]:
    model, minutes = ThreadedModel(), []
    for day in (each for each in days if np.ptp(each.session.time) > 60):
        seconds = day.seconds[day.seconds["activity"].isin(["still", "vehicle"])]
        asleep = methods.sleep_of(methods.as_predicted(day.session, model))
        is_asleep = asleep.holds(seconds["time"].to_numpy() - day.session.time[0])
        minutes.append((day.source, len(seconds) / 60, is_asleep.sum() / 60))
    table = pd.DataFrame(minutes, columns=["dataset", "awake_minutes", "asleep_minutes"])
    for (dataset, measure), value in (
        table.groupby("dataset").sum().query("awake_minutes > 0").stack().items()
    ):
        yield HARLAB, dataset, measure, value
