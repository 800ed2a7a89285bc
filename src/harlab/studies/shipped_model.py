"""How well does the shipped model classify windows, wherever the device is carried?

Its recipe is trained on folds of people, with each of some data sets left out, and on everyone.
That last fit is the file that `make ship` puts into the package.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Self

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from harlab.conventions import MODEL_FILE
from harlab.evaluation import metrics
from harlab.evaluation.figures import ACCENT, INK, new_figure, save_figure
from harlab.export.bundle import write_bundle
from harlab.export.packing import Packing
from harlab.paths import PARAMS, STUDIES
from harlab.pipeline.compose import compose
from harlab.pipeline.graph import Preparation, result_job
from harlab.pipeline.jobs import Job
from harlab.pipeline.schema import Experiment, Section
from harlab.results import Result
from harlab.runtime import Graph
from harlab.storage import sha256_of, write_csv
from harlab.studies.runner import Study
from harlab.studies.shared.conditions import (
    AS_RECORDED,
    COLUMNS,
    PDIOT,
    Conditions,
    condition_windows,
    predictions_on,
    subset,
    summary_scores,
    windows_of,
)
from harlab.studies.shared.held_out import DEVELOPMENT_SEED, development_set, held_out
from harlab.studies.shared.protocols import EveryoneButPdiot, split_by
from harlab.studies.shared.tables import load_table, save_tables
from harlab.windows.window_set import WindowSet

FOLDER = STUDIES / "shipped_model"
SUBJECT_WISE, LEFT_OUT, EVERYONE, SHIPPED = "subject_wise", "left_out", "everyone", "shipped"
# Its walkers may be those of the other folder, so only the shipped file is trained on it.
_WITHOUT_OXFORD_VALIDATION = "dataset.oxford.reader.folders=[optimisation]"


class Params(Section):
    """The study's params.yaml, and the jobs that follow from it. Other studies use them too."""

    recipe: str
    packing: Packing | None = None
    baseline: str
    left_out: list[str]
    daily_life: Sequence[str] = ()

    @classmethod
    def read(cls) -> Self:
        return cls.load(FOLDER / PARAMS)

    def experiment(self, *overrides: str) -> Experiment:
        return compose([*self.recipe.split(), _WITHOUT_OXFORD_VALIDATION, *overrides])

    def fits(self, *names: str) -> dict[str, Job]:
        datasets = list(self.experiment().dataset)
        seeds = [datasets.index(name) for name in self.left_out]  # Seed n tests the nth data set.
        # With no early stopping, PDIoT has no say in the weights.
        final = [f"dataset={[*datasets, *PDIOT]}", "seeds=[0]", "++model.patience=null"]
        everyone = compose([*self.recipe.split(), *final])
        shares = {key: everyone.split[key] for key in ("validation_share", "shuffle_seed")}
        experiments = {
            SUBJECT_WISE: self.experiment("seeds=all"),
            LEFT_OUT: self.experiment("split=leave_one_dataset_out", f"seeds={seeds}"),
            EVERYONE: split_by(everyone, EVERYONE, EveryoneButPdiot, **shares),
        }
        return {name: result_job(experiments[name], name) for name in names}

    def bundle(self) -> Job:
        everyone = self.fits(EVERYONE)[EVERYONE]
        inputs = {"result": everyone, "windows": everyone.input("windows")}
        return Job(function=f"{__name__}:bundle", settings={"packing": self.packing}, inputs=inputs)

    def days(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """The inputs and the settings that `harlab.studies.shared.days.read_days` takes."""
        experiment, wanted = self.experiment(), {"source", "reader"}
        raw, chosen = Preparation.of(experiment).raw, self.daily_life
        datasets = {
            n: experiment.dataset[n].model_dump(mode="json", include=wanted) for n in chosen
        }
        settings = {"datasets": datasets, "task": experiment.task.labelling()}
        return {"raw": {name: raw[name] for name in chosen}}, settings

    def compared(self) -> dict[str, str]:
        """The settings that name the recipe and the baseline, with the baseline's digest."""
        file, recipe = FOLDER / self.baseline, self.experiment().choices["model"]
        return {"recipe": recipe, "baseline": file.as_posix(), "baseline_sha256": sha256_of(file)}

    def names(self) -> dict[str, Any]:
        experiment = self.experiment()
        return {"recipe": experiment.choices["model"], "classes": list(experiment.task.classes)}


def plan() -> Study:
    params = Params.read()
    fits = params.fits(SUBJECT_WISE, LEFT_OUT, EVERYONE)
    inputs: dict[str, Any] = {
        "shipped": params.bundle(),
        "windows": condition_windows(fits[SUBJECT_WISE].input("windows")),
        "oxford": windows_of("dataset=[oxford]", "dataset.oxford.reader.folders=[validation]"),
    }
    return Study(
        fits=fits,
        inputs=inputs,
        settings=params.compared(),
        report_settings=params.names() | {"baseline": Path(params.baseline).stem},
        keeps_weights=True,
        is_tracked=True,
    )


def bundle(folder: Path, result: Path, windows: Path, packing: Packing | None) -> None:
    write_bundle(Result.load(result), WindowSet.load(windows), folder, packing=packing)


def predict(
    folder: Path,
    fits: dict[str, Path],
    shipped: Path,
    windows: dict[str, Path],
    oxford: Path,
    recipe: str,
    baseline: str,
    baseline_sha256: str,
) -> None:
    conditions, everything = (
        Conditions.load(**windows).phones_only(),
        WindowSet.load(windows["phones"]),
    )
    development, index = development_set(fits[SUBJECT_WISE]), everything.index
    walks, earlier = WindowSet.load(oxford), Graph(baseline)
    walks.index["dataset"] = "oxford_validation"

    def predictions() -> Iterator[tuple[str, str, pd.DataFrame]]:
        for fold in (
            each for each in held_out(fits[SUBJECT_WISE]) if each.seed != DEVELOPMENT_SEED
        ):
            yield recipe, SUBJECT_WISE, fold.predictions.assign(condition=AS_RECORDED)
            yield recipe, SUBJECT_WISE, conditions.on_altered_phones(fold.model, fold.people)
            yield recipe, LEFT_OUT, conditions.on_pdiot(fold.model, odd=True)
            yield recipe, LEFT_OUT, predictions_on(fold.model, {AS_RECORDED: walks})
        tested = Result.load(fits[LEFT_OUT]).all_test_predictions()
        yield (
            recipe,
            LEFT_OUT,
            tested[~tested["person"].isin(development)].assign(condition=AS_RECORDED),
        )
        yield SHIPPED, LEFT_OUT, conditions.on_pdiot(Graph(shipped / MODEL_FILE), odd=True)
        is_seen = index["dataset"].isin(list(earlier.info.provenance["datasets"]))
        unseen = subset(everything, ~is_seen & ~index["person"].isin(development))
        yield earlier.path.stem, LEFT_OUT, predictions_on(earlier, {AS_RECORDED: unseen})
        yield earlier.path.stem, LEFT_OUT, conditions.on_pdiot(earlier, odd=True)

    parts = (rows[COLUMNS].assign(model=model, protocol=how) for model, how, rows in predictions())
    save_tables(folder, windows=pd.concat(parts))


def report(folder: Path, predictions: Path, recipe: str, baseline: str, classes: list[str]) -> None:
    windows, keys = (
        load_table(predictions, "windows"),
        ["model", "protocol", "dataset", "placement"],
    )
    recorded = windows[windows["condition"] == AS_RECORDED]
    recalls = metrics.accuracy_by(recorded, *keys, "target").reset_index()
    recalls = recalls.rename(columns={"target": "class", "accuracy": "recall"})
    recalls["class"] = recalls["class"].map(dict(enumerate(classes)))
    summary = [
        (*model, *score)
        for model, rows in windows.groupby(keys[:2], sort=False)
        for score in summary_scores(rows, classes)
    ]
    write_csv(folder / "placements.csv", recalls)
    columns = [*keys[:2], "measure", "value"]
    write_csv(folder / "placements_summary.csv", pd.DataFrame(summary, columns=columns))
    save_figure(_figure(recalls, recipe, baseline), folder / "figures" / "placements.png")


def _figure(recalls: pd.DataFrame, recipe: str, baseline: str) -> Figure:
    recalls = recalls[recalls["dataset"] != "oxford"]  # Its other folder has the same placements.
    places = recalls["dataset"] + ": " + recalls["placement"].str.replace("_", " ")
    means = recalls.pivot_table("recall", places, ["model", "protocol"])
    figure, axes = new_figure(8, 1.4 + 0.32 * len(means))
    axes.hlines(means.index, means.min(axis=1), means.max(axis=1), "0.85", zorder=0)
    axes.plot(means[baseline].mean(axis=1), means.index, "x", color=ACCENT, label=baseline)
    for protocol, face in ((SUBJECT_WISE, INK), (LEFT_OUT, "white")):
        label = f"{recipe}, {protocol.replace('_', ' ')}"
        axes.plot(means[recipe][protocol], means.index, "o", color=INK, mfc=face, label=label)
    axes.invert_yaxis()
    axes.set(xlabel="Mean recall over the classes that were performed")
    axes.xaxis.set_major_formatter(PercentFormatter(1, 0))
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return figure
