"""How well are steps counted: on walks, in daily life, and on busy wrists that take none?"""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from harlab.datasets.oxford import CountedWalk, read_validation
from harlab.datasets.resampled import read_segments
from harlab.experiments.preparation import Preparation
from harlab.inference import Model, Totals, Tracker
from harlab.pipeline.parallel import run_in_parallel
from harlab.storage import write_csv
from harlab.studies.results import SHIPPED_RESULTS
from harlab.studies.shared.days import Day, predict_held_out
from harlab.studies.shared.held_out import HeldOut, development_set, held_out
from harlab.studies.shared.shipped import SUBJECT_WISE, Params
from harlab.studies.shared.tables import load_table, save_tables
from harlab.studies.shared.thigh_steps import FORWARD_AXES, derived_steps

_KINDS = ["dataset", "placement", "activity", "pace"]
# One person may have two sessions, each with its own numbers.
_BOUT = ["bout", "bout_start"]


def predict(folder: Path) -> None:
    params, result = Params.read(), SHIPPED_RESULTS / SUBJECT_WISE
    data, folds, development = (
        Preparation(params.experiment()),
        held_out(result),
        development_set(result),
    )
    days = [day for day in params.days() if day.person not in development]
    wrists = data.resampled_set("wisdm2019")
    seconds = predict_held_out(folds, days, with_steps=True)
    save_tables(
        folder,
        walks=on_walks(read_validation(data.archive("oxford")), folds[0].model),
        wrists=pd.concat(run_in_parallel(lambda fold: _on_wrists(fold, wrists), folds, None)),
        bouts=_bouts(seconds, days) if days else pd.DataFrame(),
    )


def report(folder: Path, predictions: Path) -> None:
    """Errors are signed fractions."""
    walks, bouts = load_table(predictions, "walks"), load_table(predictions, "bouts")
    walks["error"] = walks["steps"] / walks["true_steps"] - 1
    walks["authors_error"] = walks["authors_steps"] / walks["true_steps"] - 1
    write_csv(folder / "steps_walks.csv", walks)
    write_csv(folder / "steps.csv", summarise_walks(walks))
    wrists = load_table(predictions, "wrists").groupby("activity").sum().reset_index()
    write_csv(folder / "steps_activities.csv", wrists.eval("steps_per_minute = steps / minutes"))
    if len(bouts):
        days = bouts.groupby(_KINDS)[["minutes", "steps", "derived_steps"]].sum(min_count=1)
        days["steps_per_minute"] = days["steps"] / days["minutes"]
        days["error"] = days["steps"] / days["derived_steps"] - 1
        write_csv(folder / "steps_days.csv", days.reset_index())


def on_walks(walks: Iterable[CountedWalk], model: Model) -> pd.DataFrame:
    """A row for each walk, with harlab's count and that of the data set's authors."""
    return pd.DataFrame(
        {
            "user": walk.user,
            "placement": walk.placement,
            "true_steps": walk.true_steps,
            "steps": round(_totals(walk.time, walk.values, model).steps),
            "authors_steps": walk.authors_steps,
        }
        for walk in walks
    )


def summarise_walks(walks: pd.DataFrame) -> pd.DataFrame:
    """The mean and the worst absolute error, for each user and then for `all`."""
    both = pd.concat([walks.sort_values("user"), walks.assign(user="all")], ignore_index=True)
    errors = both[["error", "authors_error"]].abs().groupby(both["user"], sort=False)
    return errors.mean().add_prefix("mean_").join(errors.max().add_prefix("worst_")).reset_index()


def _on_wrists(fold: HeldOut, wrists: Path) -> pd.DataFrame:
    tested, rows = set(fold.predictions.query("dataset == 'wisdm2019'")["subject"]), []
    for each in (segment for segment in read_segments(wrists) if segment.subject in tested):
        time = np.arange(len(each.values)) / fold.model.info.rate_hz
        totals = _totals(time, each.values, fold.model)
        rows.append((each.label, totals.classified_seconds / 60, totals.steps))
    return pd.DataFrame(rows, columns=["activity", "minutes", "steps"])


def _bouts(seconds: pd.DataFrame, days: Iterable[Day]) -> pd.DataFrame:
    """The steps of each bout. A walk also has those derived from its walker's thigh."""
    keys = ["dataset", "person", *_BOUT]
    derived = [
        (*key, derived_steps(day.session, day.session.bouts[key[2]], FORWARD_AXES[day.source]))
        for day in days
        if day.session.placement == "thigh" and day.source in FORWARD_AXES
        for key, _ in day.seconds.query("label == 'walking'").groupby(keys)
    ]
    bouts = seconds.groupby([*_KINDS, "person", *_BOUT])["steps"].agg(minutes="size", steps="sum")
    bouts = bouts.assign(minutes=bouts["minutes"] / 60).reset_index()
    return bouts.merge(pd.DataFrame(derived, columns=[*keys, "derived_steps"]), how="left")


def _totals(time: np.ndarray, values: np.ndarray, model: Model) -> Totals:
    tracker = Tracker(model)
    tracker.push(time, values)
    tracker.flush()
    return tracker.totals
