"""Does fine-tuning beat zero-shot use and training from scratch, and with how many people?"""

from pathlib import Path
from typing import Self

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from pydantic import NonNegativeInt, PositiveInt

from harlab.evaluation import metrics
from harlab.evaluation.figures import ACCENT, INK, save_figure
from harlab.paths import PARAMS, STUDIES
from harlab.pipeline.compose import compose
from harlab.pipeline.fine_tuning import FROM_SCRATCH, ZERO_SHOT, PretrainedModel, baselines_of
from harlab.pipeline.graph import result_job
from harlab.pipeline.networks import network_settings
from harlab.pipeline.schema import Experiment, Section
from harlab.results import Result
from harlab.storage import write_csv
from harlab.studies.runner import Study
from harlab.studies.shared.held_out import held_out
from harlab.studies.shared.protocols import ALL_PEOPLE, SAME_PERSON, SomePeople, split_by
from harlab.studies.shared.tables import load_table, save_tables, stacked
from harlab.windows.splits import Splits
from harlab.windows.window_set import WindowSet

# As `model.origin`, it stands for the model that this study pretrains.
OWN_MODEL = "study"
_FINE_TUNED = "fine_tuned"
_KEYS = ["case", "people", "method", "seed"]
_COLOURS = {_FINE_TUNED: INK, ZERO_SHOT: "0.55", FROM_SCRATCH: ACCENT}
_KNOWN_WINDOWS = 1000


class Params(Section):
    origin: str
    cases: dict[str, str]
    people: list[PositiveInt]
    seeds: list[NonNegativeInt]

    @classmethod
    def read(cls) -> Self:
        return cls.load(STUDIES / "fine_tuning" / PARAMS)

    def pretraining(self, *overrides: str) -> Experiment:
        return compose([*self.origin.split(), *overrides])

    def pretrained(self) -> PretrainedModel:
        job = result_job(self.pretraining(), "pretrained").input("fits")
        return PretrainedModel(job, network_settings(job.settings["model"], "origin"), {})


def plan() -> Study:
    params, fits = Params.read(), {}
    own = params.pretrained()
    for case, overrides in params.cases.items():
        base = compose(["experiment=fine_tune", *overrides.split(), f"seeds={params.seeds}"])
        pretrained = own if base.model["origin"] == OWN_MODEL else None
        for people in map(str, [*params.people, ALL_PEOPLE, SAME_PERSON]):
            experiment = split_by(base, "some_people", SomePeople, **base.split, people=people)
            methods = {_FINE_TUNED: experiment, **baselines_of(experiment, pretrained)}
            for method, each in methods.items():
                name = f"{case}/{people}/{method}"
                fits[name] = result_job(each, name, pretrained=pretrained)
    inputs = {
        key: {name: job.input(key) for name, job in fits.items()} for key in ("windows", "splits")
    }
    return Study(fits=fits, inputs=inputs | {"known": own.weights.input("windows")})


def predict(
    folder: Path,
    fits: dict[str, Path],
    windows: dict[str, Path],
    splits: dict[str, Path],
    known: Path,
) -> None:
    """`known` has windows of the activities that were pretrained on, to show forgetting."""
    learned, facts, tested, recalled = WindowSet.load(known), {}, {}, {}
    groups = learned.index.groupby("activity")
    sample = pd.concat(own.iloc[:: 1 + len(own) // _KNOWN_WINDOWS] for _, own in groups)
    for name, path in fits.items():
        result, people = Result.load(path), WindowSet.load(windows[name]).index["person"]
        for fold in held_out(path):
            key, trained_on = (
                (*name.split("/"), fold.seed),
                Splits.load(splits[name]).of(fold.seed).train,
            )
            facts[key] = result.fit(fold.seed)["fit_seconds"], people.iloc[trained_on].nunique()
            tested[key] = fold.predictions[["target", "predicted"]]
            if result.classes == learned.problem.classes:
                predicted = fold.model.predict(learned.values[sample.index]).argmax(1)
                recalled[key] = sample[["activity", "target"]].assign(predicted=predicted)
    runs = pd.DataFrame([(*key, *facts[key]) for key in facts])
    runs.columns = [*_KEYS, "fit_seconds", "training_people"]
    tables = {"tested": tested, "known": recalled}
    save_tables(folder, runs=runs, **{name: stacked(each, *_KEYS) for name, each in tables.items()})


def report(folder: Path, predictions: Path) -> None:
    runs = load_table(predictions, "runs")
    tested, known = (load_table(predictions, name).groupby(_KEYS) for name in ("tested", "known"))
    scores = tested.apply(lambda rows: pd.Series(metrics.score(rows)))[["accuracy", "macro_f1"]]
    if len(known):
        scores["known_recall"] = known.apply(metrics.mean_recall, by="activity")
    cases = runs.join(scores, on=_KEYS).groupby("case", sort=False)
    table = pd.concat(rows.sort_values(["training_people", *_KEYS[1:]]) for _, rows in cases)
    write_csv(folder / "fine_tuning.csv", table)
    save_figure(_figure(table), folder / "figures" / "fine_tuning.png")


def _figure(table: pd.DataFrame) -> Figure:
    others = table[table["people"] != SAME_PERSON].assign(errors=lambda rows: 1 - rows["accuracy"])
    cases = others.groupby("case", sort=False)
    figure = Figure(figsize=(3 * len(cases) + 0.5, 3.4), dpi=110, layout="constrained")
    for axes, (case, rows) in zip(
        figure.subplots(1, len(cases), squeeze=False)[0], cases, strict=True
    ):
        for method, colour in _COLOURS.items():
            errors = rows[rows["method"] == method].groupby("training_people")["errors"]
            places = errors.mean().index.astype(str)
            axes.plot(places, errors.mean(), "o-", color=colour, label=method.replace("_", " "))
            axes.fill_between(places, errors.min(), errors.max(), color=colour, alpha=0.15, lw=0)
        axes.set(title=case.replace("_", " "), xlabel="People trained on", ylim=(0, None))
        axes.yaxis.set_major_formatter(PercentFormatter(1, 1))
        axes.spines[["top", "right"]].set_visible(False)
    figure.axes[0].set(ylabel="Errors on other people")
    legend = figure.axes[0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside upper center", ncols=3, frameon=False)
    return figure
