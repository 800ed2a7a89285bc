"""How well is sleep found: against polysomnography, and in people who are awake?

Of ICHI14's people, those with an even number are the development set, and the others the test set.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression

from harlab.conventions import TEST
from harlab.datasets import ichi14
from harlab.datasets.session import Session
from harlab.datasets.trial import Tally
from harlab.evaluation import metrics
from harlab.experiments.preparation import Preparation
from harlab.inference import Model, prediction
from harlab.inference.epochs import SHORT_EPOCH_SECONDS
from harlab.inference.sleep import EPOCH_SECONDS, features_of, turns_of
from harlab.inference.sleep_periods import LEAST_INACTIVE_SECONDS, TURN_DEGREES
from harlab.inference.spans import Spans
from harlab.pipeline.compose import compose_for_stage
from harlab.storage import write_csv
from harlab.studies.shared import peers
from harlab.studies.shared.days import Day, on_each
from harlab.studies.shared.peers import SKDH, SKDH_SCALES
from harlab.studies.shared.shipped import Params
from harlab.studies.shared.tables import load_table, save_tables

_DEVELOPMENT, _HARLAB, _TUNED = "tuning", "harlab", f"{SKDH}, tuned"
_METHODS = (_HARLAB, SKDH, _TUNED, "van Hees 2015", "always asleep")
_FEATURES = ["narrow", "middle", "wide"]
_MINUTES = EPOCH_SECONDS / 60


def predict(folder: Path) -> None:
    peers.check_installed(SKDH)
    nights = Preparation(compose_for_stage("dataset=[ichi14]")).archive("ichi14")
    sessions = [each for each in ichi14.read_sessions(nights, Tally()) if each.bouts]
    days = [day for day in Params.read().days() if np.ptp(day.session.time) > 60]
    save_tables(folder, epochs=on_each(_scored_epochs, sessions), awake=on_each(_awake, days))


def report(folder: Path, predictions: Path) -> None:
    epochs, awake = load_table(predictions, "epochs"), load_table(predictions, "awake")
    development = epochs[epochs["people"] == _DEVELOPMENT]

    def kappa(scale: float) -> float:
        return metrics.kappa(development.assign(predicted=development[f"{SKDH} {scale}"]))

    best = max(SKDH_SCALES, key=kappa)
    epochs[_TUNED] = epochs[f"{SKDH} {best}"]
    rows: list[tuple] = [
        (method, people, *score)
        for people, own in epochs.groupby("people")
        for method in _METHODS
        for score in _scores(own.assign(predicted=own[method]), method)
    ]
    rows.append((_TUNED, _DEVELOPMENT, "scale", best))
    # `harlab.inference.sleep` holds these as its WEIGHTS and BIAS.
    fit = LogisticRegression().fit(development[_FEATURES], development["target"])
    weights = zip([*_FEATURES, "bias"], [*fit.coef_[0], *fit.intercept_], strict=True)
    rows += [(_HARLAB, _DEVELOPMENT, f"weight {name}", value) for name, value in weights]
    if len(awake):
        minutes = awake.groupby("dataset").sum().query("awake_minutes > 0").stack()
        rows += [(_HARLAB, *key, value) for key, value in minutes.items()]
    write_csv(
        folder / "sleep.csv", pd.DataFrame(rows, columns=["method", "people", "measure", "value"])
    )


def _as_predicted(session: Session) -> tuple[prediction.Prediction, Spans]:
    """What `harlab predict` reports, and its sleep, on a clock that starts at 0."""
    found = prediction.predict(session.time, session.values[:, :3], Model())
    return found, found.timeline[found.context_rates["sleep_seconds"]].spans


def _by_van_hees(mean_acceleration: np.ndarray) -> Spans:
    """Sleep by the rule of 2015: five minutes in which the angle of z never changes by over 5°."""
    x, y, z = mean_acceleration.T
    changes = abs(np.diff(np.degrees(np.arctan2(z, np.hypot(x, y))))) > TURN_DEGREES
    moves = (np.flatnonzero(changes) + 1) * SHORT_EPOCH_SECONDS
    return Spans(moves[:-1] + 1, moves[1:]).longer_than(LEAST_INACTIVE_SECONDS)


def _scored_epochs(night: Session) -> pd.DataFrame:
    """A row for each 30 s that the laboratory scored, with what each method predicts."""
    found, sleep = _as_predicted(night)
    means = found.measurement.epochs["mean"]
    middles = np.arange(EPOCH_SECONDS / 2, night.time[-1], EPOCH_SECONDS)

    def labelled(label: str) -> Spans:
        return Spans.of((each.start, each.end) for each in night.bouts if each.label == label)

    spans = {
        "target": labelled(ichi14.ASLEEP),
        "not_worn": found.not_worn,
        _HARLAB: sleep,
        "van Hees 2015": _by_van_hees(means),
        "always asleep": ~Spans(),
        **dict(peers.sleep_by_skdh(night)),
    }
    table = pd.DataFrame({name: each.holds(middles) for name, each in spans.items()})
    table[_FEATURES] = features_of(turns_of(means))[: len(table)]
    table = table[table["target"] | labelled(ichi14.AWAKE).holds(middles)]
    people = TEST if int(night.subject) % 2 else _DEVELOPMENT
    return table.assign(person=night.subject, night=night.subject + night.setting, people=people)


def _awake(day: Day) -> pd.DataFrame:
    """The minutes of labelled stillness in a day, and how many of them harlab takes for sleep."""
    moments = day.seconds.loc[day.seconds["activity"].isin(["still", "vehicle"]), "time"].to_numpy()
    is_asleep = _as_predicted(day.session)[1].holds(moments - day.session.time[0])
    minutes = {"awake_minutes": [len(moments) / 60], "asleep_minutes": [is_asleep.sum() / 60]}
    return pd.DataFrame({"dataset": day.source, **minutes})


def _scores(epochs: pd.DataFrame, method: str) -> Iterator[tuple[str, float]]:
    nights, asleep = epochs.groupby("night"), epochs["target"]
    errors = (nights["predicted"].sum() - nights["target"].sum()) * _MINUTES
    yield "people", epochs["person"].nunique()
    yield "nights", len(errors)
    yield "kappa", metrics.kappa(epochs)
    yield "mean_kappa_of_a_night", nights.apply(metrics.kappa).mean()
    yield "sensitivity", metrics.accuracy(epochs[asleep])
    yield "specificity", metrics.accuracy(epochs[~asleep])
    yield "sleep_time_mean_error_minutes", errors.mean()
    yield "sleep_time_mean_absolute_error_minutes", errors.abs().mean()
    if method == _HARLAB:
        yield "sleep_not_worn_minutes", (asleep & epochs["not_worn"]).sum() * _MINUTES
        yield "nights_without_sleep", (~nights["predicted"].any()).sum()
