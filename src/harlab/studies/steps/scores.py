"""Counted steps against true ones, and steps in activities that have none. Errors are fractions."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from harlab.datasets.oxford import CountedWalk
from harlab.datasets.trial import Trial
from harlab.inference import Model, Totals, Tracker
from harlab.studies.days import Day
from harlab.studies.steps.swings import FORWARD_AXES, derived_steps

_KINDS = ["dataset", "placement", "activity", "pace"]
# One person may have two sessions, each with its own numbers.
_BOUT = ["bout", "bout_start"]


def score_walks(walks: Iterable[CountedWalk], model: Model) -> pd.DataFrame:
    """A row per walk, with harlab's signed error and that of the data set's authors."""
    rows = []
    for walk in walks:
        steps = round(_totals(walk.time, walk.values, model).steps)
        rows.append((walk.user, walk.placement, walk.true_steps, steps, walk.authors_steps))
    table = pd.DataFrame(
        rows, columns=["user", "placement", "true_steps", "steps", "authors_steps"]
    )
    return table.assign(
        error=table["steps"] / table["true_steps"] - 1,
        authors_error=table["authors_steps"] / table["true_steps"] - 1,
    )


def summarise_walks(scores: pd.DataFrame) -> pd.DataFrame:
    """The mean and the worst absolute error of `score_walks`, for each user and then for `all`."""
    both = pd.concat([scores.sort_values("user"), scores.assign(user="all")], ignore_index=True)
    errors = both[["error", "authors_error"]].abs().groupby(both["user"], sort=False)
    table = pd.concat(
        [errors.mean().add_prefix("mean_"), errors.max().add_prefix("worst_")], axis=1
    )
    return table.reset_index()


def score_activities(trials: Iterable[Trial], model: Model) -> pd.DataFrame:
    """A row per label, with the steps in each of its classified minutes."""
    rows = []
    for trial in trials:
        totals = _totals(trial.time, trial.values, model)
        rows.append((trial.label, totals.classified_seconds / 60, totals.steps))
    table = pd.DataFrame(rows, columns=["activity", "minutes", "steps"]).groupby("activity").sum()
    return table.assign(steps_per_minute=table["steps"] / table["minutes"]).reset_index()


def score_days(seconds: pd.DataFrame, days: Iterable[Day]) -> pd.DataFrame:
    """A row per place, activity and pace, from the `seconds` that `tracked` gives for `days`.

    A walk has the `derived_steps` of its walker's thigh, wherever they are counted.
    """
    bouts = seconds.groupby([*_KINDS, "person", *_BOUT])["steps"].agg(seconds="size", steps="sum")
    rows = bouts.reset_index().merge(_derived(days), how="left")
    sums = rows.groupby(_KINDS)[["seconds", "steps", "derived_steps"]].sum(min_count=1)
    sums.insert(0, "minutes", sums.pop("seconds") / 60)
    return sums.assign(
        steps_per_minute=sums["steps"] / sums["minutes"],
        error=sums["steps"] / sums["derived_steps"] - 1,
    ).reset_index()


def _derived(days: Iterable[Day]) -> pd.DataFrame:
    keys = ["dataset", "person", *_BOUT]
    rows = [
        (*key, derived_steps(day.session, day.session.bouts[key[2]], FORWARD_AXES[day.source]))
        for day in days
        if day.session.placement == "thigh" and day.source in FORWARD_AXES
        for key, _ in day.seconds.query("label == 'walking'").groupby(keys)
    ]
    return pd.DataFrame(rows, columns=[*keys, "derived_steps"])


def _totals(time: np.ndarray, values: np.ndarray, model: Model) -> Totals:
    tracker = Tracker(model)
    tracker.push(time, values)
    tracker.flush()
    return tracker.totals
