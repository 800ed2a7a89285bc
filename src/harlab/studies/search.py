"""What does a hyperparameter search of equal length change for each model?"""

import json
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import PositiveFloat

from harlab.evaluation import metrics
from harlab.paths import CACHE, PARAMS, STUDIES
from harlab.pipeline.compose import compose_for_stage
from harlab.pipeline.graph import result_job
from harlab.pipeline.jobs import Job
from harlab.pipeline.schema import Experiment, Section
from harlab.pipeline.search import Search
from harlab.pipeline.spaces import Space, with_settings
from harlab.results import TRIALS_FILE, SearchResult
from harlab.storage import write_csv, write_json, write_text
from harlab.studies.runner import JOB_FILE, Study
from harlab.studies.shared.counts import count_windows, load_counts
from harlab.tracking.store import SEARCHES, try_to_log

DEFAULT, SEARCHED = "own", "searched"


class Params(Section):
    models: list[str]
    minutes: PositiveFloat


def plan() -> Study:
    params, fits, searches = Params.load(STUDIES / "search" / PARAMS), {}, {}
    windows: dict[str, Job] = {}
    for model in params.models:
        experiment = compose_for_stage(f"model={model}")
        space, job = Space.find(experiment), result_job(experiment, f"{model} {DEFAULT}")
        settings = {"experiment": experiment.model_dump(mode="json"), "minutes": params.minutes}
        settings |= {"space": space.model_dump(), "choices": space.choices()}
        fits[f"{model}/{DEFAULT}"] = job
        searches[f"{model}/{SEARCHED}"] = Job(
            function=f"{__name__}:search", settings=settings, inputs=job.input("fits").inputs
        )
        windows |= {f"{model}/{name}": job.input("windows") for name in (DEFAULT, SEARCHED)}
    inputs = {"windows": windows, "searches": searches}
    return Study(
        fits=fits,
        found_fits=searches,
        inputs=inputs,
        report_settings={"models": params.models},
        is_tracked=True,
    )


def search(
    folder: Path, experiment: dict[str, Any], space: dict[str, Any], minutes: float, **_: Any
) -> None:
    """Its other arguments are there so that other data or code makes another job."""
    default = Experiment.checked(experiment)
    searching = Search(default, Space.checked(space), minutes)
    found = searching.run(CACHE / "searches" / searching.key)
    found.save(folder)
    try_to_log(found, SEARCHES)
    job = result_job(with_settings(default, found.best.settings), f"{found.model} {SEARCHED}")
    write_json(folder / JOB_FILE, job.model_dump(mode="json"))


def predict(
    folder: Path, fits: dict[str, Path], windows: dict[str, Path], searches: dict[str, Path]
) -> None:
    count_windows(folder, fits, windows)
    save_trials(folder, list(map(SearchResult.load, searches.values())))


def save_trials(folder: Path, searches: list[SearchResult]) -> None:
    rows = [
        {"model": search.model, **vars(trial), "settings": json.dumps(trial.settings)}
        for search in searches
        for trial in search.tried
    ]
    # In full precision, as the best trial may lead by little.
    write_text(folder / TRIALS_FILE, pd.DataFrame(rows).to_csv(index=False, lineterminator="\n"))


def report(folder: Path, predictions: Path, models: list[str]) -> None:
    counts, rows = load_counts(predictions), []
    searches = pd.read_csv(predictions / TRIALS_FILE).groupby("model")
    for model, trials in zip(models, map(searches.get_group, models), strict=True):
        scores, default = (
            trials["val_macro_f1"],
            counts[f"{model}/{DEFAULT}"].without_development_set(),
        )
        validation = {DEFAULT: scores[trials["settings"] == "{}"].iloc[0], SEARCHED: scores.max()}
        for name, score in validation.items():
            own = counts[f"{model}/{name}"].without_development_set()
            people, by_seed = own.accuracy("person"), own.accuracy("seed")
            rows.append(
                {
                    "model": model,
                    "settings": name,
                    "trials": len(trials),
                    "minutes": trials["fit_seconds"].sum() / 60,
                    "val_macro_f1": score,
                    "first_fold_accuracy": by_seed[own.about["seeds"][0]],
                    "all_folds_accuracy": by_seed.mean(),
                    "people": len(people),
                    **metrics.people_won_and_lost(people, default.accuracy("person")),
                    "simulated": own.about["simulated"],
                }
            )
    write_csv(folder / "search.csv", pd.DataFrame(rows))
