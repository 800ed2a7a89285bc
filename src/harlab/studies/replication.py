"""Do the five published designs replicate, and what do they score on new people?"""

import sys
from pathlib import Path
from string import Template
from typing import Literal, Self

import pandas as pd
from matplotlib.figure import Figure
from pydantic import Field, model_validator

from harlab.conventions import TEST
from harlab.errors import HarlabError
from harlab.evaluation import metrics
from harlab.evaluation.figures import ACCENT, INK, new_figure, save_figure
from harlab.evaluation.tables import render
from harlab.experiments.preparation import Preparation
from harlab.paths import PARAMS, STUDIES
from harlab.pipeline.compose import compose, compose_for_stage
from harlab.pipeline.schema import Experiment, Section
from harlab.results import Result
from harlab.storage import write_csv, write_text
from harlab.studies.results import RESULTS
from harlab.studies.shared.counts import Counts, load_counts, save_counts

UNEXPLAINED = "This difference is not explained."
_LEAKY, _PIPELINE = "random_windows", "pipeline"
_PARAMS = STUDIES / "replication" / PARAMS


class Run(Section):
    """Hydra overrides: those of all protocols, then those of each file in `conf/split/`."""

    overrides: str
    protocols: dict[Literal["random_windows", "leave_one_subject_out", "subject_folds"], str]

    @property
    def subject_wise(self) -> str | None:
        return next((name for name in self.protocols if name != _LEAKY), None)


class Measure(Section):
    """An accuracy of a run, or of a model of the main pipeline."""

    run: str | None = None
    pipeline_model: str | None = None
    # Score only one part of each class, and only the windows whose label matches.
    part: Literal["activity", "breathing"] | None = None
    labels: str = ".*"
    # How much each data set's windows count under the reported protocol.
    weights: dict[str, float] = Field(default_factory=dict)


class Claim(Measure):
    """A reported accuracy, and how to measure the same."""

    design: Literal["A", "B", "C", "D", "E"]
    result: str
    reported: float
    note: str = ""
    # Each is printed only while our figure differs that way by more than the tolerance.
    if_lower: str = ""
    if_higher: str = ""
    # In those three, `$name` stands for the measure of that name, under the reported protocol.
    evidence: dict[str, Measure] = Field(default_factory=dict)


class Target(Section):
    result: str
    run: str
    reported: float | None = None
    target: float


class Params(Section):
    tolerance: float
    runs: dict[str, Run]
    claims: list[Claim]
    targets: list[Target]

    @model_validator(mode="after")
    def _names_only_its_runs(self) -> Self:
        claimed = [each.run for each in self.claims if not each.pipeline_model]
        for name in [*claimed, *(each.run for each in self.targets)]:
            if name not in self.runs or not self.runs[name].subject_wise:
                raise ValueError(f"it has no run {name} with a subject-wise protocol")
        for measure in (each for claim in self.claims for each in claim.evidence.values()):
            if measure.run not in self.runs:
                raise ValueError(f"it has no run {measure.run} to give as evidence")
        return self


def experiments() -> dict[str, Experiment]:
    params = Params.load(_PARAMS)
    found = {
        f"{name}/{protocol}": compose([f"split={protocol}", *run.overrides.split(), *own.split()])
        for name, run in params.runs.items()
        for protocol, own in run.protocols.items()
    }
    for model in filter(None, (claim.pipeline_model for claim in params.claims)):
        found[f"{_PIPELINE}/{model}"] = compose_for_stage(f"model={model}")
    return found


def predict(folder: Path) -> None:
    counts = {
        name: Counts.of(Result.load(RESULTS / "replication" / name), Preparation(each).windows)
        for name, each in experiments().items()
    }
    save_counts(folder, counts)


def report(folder: Path, predictions: Path) -> None:
    params, counts = Params.load(_PARAMS), load_counts(predictions)
    claims = pd.DataFrame(_claim_row(each, params, counts) for each in params.claims)
    targets = pd.DataFrame(_target_row(each, counts) for each in params.targets)
    write_csv(folder / "replication.csv", claims)
    write_csv(folder / "replication_targets.csv", targets)
    claims["leaky"] = claims["protocol"].str.contains("leaky")
    save_figure(_figure(claims), folder / "figures" / "replication.png")
    lead = claims["same_protocol"] - claims["reported"]
    page = render(
        Path(__file__).with_name("replication.md.jinja"),
        claims=claims,
        targets=targets,
        trainings=pd.DataFrame(counts[name].about for name in counts if _PIPELINE not in name),
        tolerance=params.tolerance,
        short=(lead < -params.tolerance).sum(),
        above=(lead > params.tolerance).sum(),
    )
    write_text(folder / "replication.md", page)
    for row in claims[claims["notes"].str.contains(UNEXPLAINED)].itertuples():
        gap = f"{row.same_protocol} against {row.reported} reported"
        print(f"harlab: explain {row.design}, {row.result}: {gap}", file=sys.stderr)


def _protocols(measure: Measure, counts: dict[str, Counts]) -> list[Counts]:
    """A measure's counts: the reported protocol first, and the subject-wise one last."""
    wanted = (
        f"{_PIPELINE}/{measure.pipeline_model}/" if measure.pipeline_model else f"{measure.run}/"
    )
    own = [each for name, each in counts.items() if f"{name}/".startswith(wanted)]
    if not own:
        raise HarlabError(f"the study's counts lack {wanted[:-1]}; run its stage `predict`")
    return sorted(own, key=lambda each: not each.about["leaky"])


def _fold_accuracies(counts: Counts, measure: Measure) -> pd.Series:
    """The accuracy of each fold, in per cent."""
    rows = counts.labels[counts.labels["label"].str.fullmatch(measure.labels)]
    correct = f"correct_{measure.part}" if measure.part else "correct"
    if rows.empty or correct not in rows:
        raise HarlabError(f"run {measure.run} has no {measure.part or measure.labels} to score")
    weights = [measure.weights.get(name, 1.0) for name in rows["dataset"]]
    weighted = rows.assign(correct=rows[correct] * weights, windows=rows["windows"] * weights)
    return 100 * metrics.accuracy_of_counts(weighted, "seed")


def _claim_row(claim: Claim, params: Params, counts: dict[str, Counts]) -> dict[str, object]:
    def as_reported(measure: Measure) -> float:
        return round(_fold_accuracies(_protocols(measure, counts)[0], measure).mean(), 2)

    own, same = _protocols(claim, counts), as_reported(claim)
    about, run = own[0].about, params.runs.get(claim.run or "")
    subject_wise = _fold_accuracies(own[-1], claim.model_copy(update={"weights": {}}))
    notes = [claim.note]
    if abs(same - claim.reported) > params.tolerance:
        notes.append((claim.if_lower if same < claim.reported else claim.if_higher) or UNEXPLAINED)
    figures = {name: f"{as_reported(each):.1f}" for name, each in claim.evidence.items()}
    return {
        "design": claim.design,
        "result": claim.result,
        "reported": claim.reported,
        "same_protocol": same,
        "subject_wise": round(subject_wise.mean(), 2),
        "protocol": "random windows (leaky)" if about["leaky"] else "subject-wise",
        "cuts": _sentences(*map(_folds, own), about["cut"], _settings(run)),
        "notes": Template(_sentences(*notes)).safe_substitute(figures),
        "subject_wise_std": round(subject_wise.std(), 2),
        "simulated": about["simulated"],
    }


def _target_row(target: Target, counts: dict[str, Counts]) -> dict[str, object]:
    own = _protocols(Measure(run=target.run), counts)[-1].without_development_set()
    tested = own.people[own.people["condition"] == TEST]
    people = tested.groupby("person")[["correct", "windows"]].sum()
    accuracy, error = metrics.pooled_accuracy(*people.to_numpy().T)
    return {
        "result": target.result,
        "model": own.about["model"],
        "reported": target.reported,
        "target": target.target,
        "subject_wise": round(100 * accuracy, 2),
        "standard_error": round(100 * error, 2),
        "people": len(people),
        "met": 100 * accuracy >= target.target,
    }


def _folds(counts: Counts) -> str:
    done, folds = len(counts.about["seeds"]), counts.about["folds"]
    if folds is None:
        return f"{done} people, each left out in turn."
    kind = "Random windows (leaky)" if counts.about["leaky"] else "Groups of people"
    return f"{kind}: {done} of {folds} folds."


def _settings(run: Run | None) -> str:
    """The run's own changes to its model's file, as they are written, so they cannot go stale."""
    changes = [each.lstrip("+") for each in run.overrides.split()] if run else []
    shown = [each for each in changes if each.startswith("model.") and "model.cut=" not in each]
    return f"Run with {', '.join(each.rpartition('model.')[2] for each in shown)}." if shown else ""


def _sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def _figure(claims: pd.DataFrame) -> Figure:
    figure, axes = new_figure(9, 1.2 + 0.27 * len(claims))
    figures = claims[["reported", "same_protocol", "subject_wise"]]
    axes.hlines(claims.index, figures.min(axis=1), figures.max(axis=1), "0.85", zorder=0)
    axes.plot(claims["reported"], claims.index, "k|", markersize=12, label="Reported")
    leaky = claims.loc[claims["leaky"], "same_protocol"]
    axes.plot(leaky, leaky.index, "x", color=ACCENT, label="Ours, random windows (leaky)")
    axes.plot(claims["subject_wise"], claims.index, "o", color=INK, label="Ours, subject-wise")
    axes.set_yticks(claims.index, claims["design"] + ": " + claims["result"], fontsize=9)
    axes.invert_yaxis()
    origin = " on simulated data" if claims["simulated"].any() else ""
    axes.set(xlabel=f"Accuracy{origin}, %. Fused recordings were not simultaneous.")
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return figure
