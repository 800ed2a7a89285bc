"""The replication study's tables, from the counts of its runs."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from string import Template

import numpy as np
import pandas as pd

from harlab.conventions import TEST, VALIDATION
from harlab.errors import HarlabError
from harlab.results import Result
from harlab.studies.counts import Counts
from harlab.studies.replication.study import Claim, Measure, Run, Study, Target

UNEXPLAINED = "This difference is not explained."


@dataclass(frozen=True)
class Tables:
    study: Study
    runs: Mapping[str, Path]
    models: Mapping[str, Path]

    def claims(self) -> pd.DataFrame:
        return pd.DataFrame(map(self._claim_row, self.study.claims))

    def targets(self) -> pd.DataFrame:
        return pd.DataFrame(map(self._target_row, self.study.targets))

    def trainings(self) -> pd.DataFrame:
        measures = (Measure(run=name) for name in self.study.runs)
        return pd.DataFrame(each.about for measure in measures for each in self._counts(measure))

    def _counts(self, measure: Measure) -> list[Counts]:
        """The reported protocol is the first, and the last is subject-wise if any is."""
        if measure.pipeline_model:
            return [Counts.of(Result.load(self.models[measure.pipeline_model]))]
        name = str(measure.run)
        loaded = (Counts.load(self.runs[name] / each) for each in self.study.runs[name].protocols)
        return sorted(loaded, key=lambda counts: not counts.about["leaky"])

    def _as_reported(self, measure: Measure) -> float:
        return round(fold_accuracies(self._counts(measure)[0], measure).mean(), 2)

    def _claim_row(self, claim: Claim) -> dict[str, object]:
        counts, same = self._counts(claim), self._as_reported(claim)
        alike, run = counts[0].about, self.study.runs.get(claim.run or "")
        subject_wise = fold_accuracies(counts[-1], claim.model_copy(update={"weights": {}}))
        notes = [claim.note]
        if abs(same - claim.reported) > self.study.tolerance:
            reason = claim.if_lower if same < claim.reported else claim.if_higher
            notes.append(reason or UNEXPLAINED)
        figures = {name: f"{self._as_reported(each):.1f}" for name, each in claim.evidence.items()}
        return {
            "design": claim.design,
            "result": claim.result,
            "reported": claim.reported,
            "same_protocol": same,
            "subject_wise": round(subject_wise.mean(), 2),
            "protocol": "random windows (leaky)" if alike["leaky"] else "subject-wise",
            "cuts": _sentences(*map(_folds, counts), alike["cut"], _settings(run)),
            "notes": Template(_sentences(*notes)).safe_substitute(figures),
            "subject_wise_std": round(subject_wise.std(), 2),
            "simulated": alike["simulated"],
        }

    def _target_row(self, target: Target) -> dict[str, object]:
        """The first fold's validation people chose the model's settings, so they are not scored."""
        counts = self._counts(Measure(run=target.run))[-1]
        rows = counts.people
        is_tuning = (rows["condition"] == VALIDATION) & (rows["seed"] == counts.about["seeds"][0])
        rows = rows[(rows["condition"] == TEST) & ~rows["person"].isin(rows["person"][is_tuning])]
        people = rows.groupby("person")[["right", "windows"]].sum()
        accuracy, error = pooled_accuracy(people["right"].to_numpy(), people["windows"].to_numpy())
        return {
            "result": target.result,
            "model": counts.about["model"],
            "reported": target.reported,
            "target": target.target,
            "subject_wise": round(100 * accuracy, 2),
            "standard_error": round(100 * error, 2),
            "people": len(people),
            "met": 100 * accuracy >= target.target,
        }


def pooled_accuracy(right: np.ndarray, windows: np.ndarray) -> tuple[float, float]:
    """Accuracy over all windows, and the standard error of that ratio when people are drawn."""
    accuracy, people = right.sum() / windows.sum(), len(windows)
    residuals = (right - accuracy * windows) / windows.mean()
    return accuracy, pd.Series(residuals).std() / people**0.5


def fold_accuracies(counts: Counts, measure: Measure) -> pd.Series:
    """In per cent."""
    rows = counts.labels[counts.labels["label"].str.fullmatch(measure.labels)]
    right = f"right_{measure.part}" if measure.part else "right"
    if rows.empty or right not in rows:
        raise HarlabError(f"run {measure.run} has no {measure.part or measure.labels} to score")
    weights = [measure.weights.get(name, 1.0) for name in rows["dataset"]]
    sums = rows[[right, "windows"]].mul(weights, axis=0).groupby(rows["seed"]).sum()
    return 100 * sums[right] / sums["windows"]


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
