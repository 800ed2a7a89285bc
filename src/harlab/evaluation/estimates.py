"""Scores with intervals, and paired tests against a baseline."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from harlab.errors import HarlabError
from harlab.evaluation import metrics, scores, statistics
from harlab.evaluation.discovery import Sources
from harlab.evaluation.pairing import Pairing


@dataclass(frozen=True)
class Comparison:
    pairing: Pairing
    baseline: str
    metric: str

    @classmethod
    def of(cls, sources: Sources, baseline: str | None = None, metric: str = "accuracy") -> Self:
        if metric not in metrics.FROM_COUNTS:
            choices = ", ".join(metrics.FROM_COUNTS)
            raise HarlabError(f"there is no metric {metric}; choose from {choices}")
        pairing = Pairing.of(sources)
        results = pairing.results
        if baseline is None:  # Chosen on test people, it would make every other model look worse.
            baseline = max(results, key=lambda n: scores.runs(results[n])["val_macro_f1"].mean())
        if baseline not in results:
            raise HarlabError(f"there is no model {baseline}; choose from: {'; '.join(results)}")
        return cls(pairing, baseline, metric)

    @cached_property
    def counts(self) -> dict[str, pd.DataFrame]:
        classes = len(self.pairing.classes)
        return {
            n: metrics.counts_by_person(each, classes)
            for n, each in self.pairing.predictions.items()
        }

    @cached_property
    def table(self) -> pd.DataFrame:
        names = [self.baseline, *(name for name in self.counts if name != self.baseline)]
        table = pd.DataFrame(map(self._row, names)).reindex(columns=self._columns)
        table.loc[1:, "p"] = statistics.holm(table["p_uncorrected"].to_numpy()[1:])
        table.attrs = {"baseline": self.baseline, "metric": self.metric, "method": self.method}
        return table

    @cached_property
    def per_person(self) -> pd.DataFrame:
        """The chosen metric, with a row for each person and a column for each model."""
        metric = metrics.FROM_COUNTS[self.metric]
        scored = {name: metric(each.to_numpy()) for name, each in self.counts.items()}
        return pd.DataFrame(scored, self.counts[self.baseline].index)

    @property
    def per_class(self) -> pd.DataFrame:
        classes = self.pairing.classes
        tables = {
            name: metrics.per_class(each, range(len(classes))).set_axis(classes)
            for name, each in self.pairing.predictions.items()
        }
        return pd.concat(tables, names=["model", "class"]).reset_index()

    @property
    def method(self) -> str:
        """What a caption must say for the table to be understood."""
        results, people = self.pairing.results.values(), len(self.per_person)
        protocols = ", ".join(dict.fromkeys(each.config["choices"]["split"] for each in results))
        sentences = [
            "Per cent, pooled over the test windows, with 95% confidence intervals over people.",
            f"Protocol: {protocols}.",
            self.pairing.note,
        ]
        if comparisons := len(results) - 1:
            holm = f", with Holm's correction for {comparisons} comparisons"
            title = metrics.TITLES[self.metric]
            sentences.append(
                f"The difference is in {title[0].lower()}{title[1:]}, from {self.baseline}. "
                "p is from a two-sided paired permutation test over people"
                f"{holm if comparisons > 1 else ''}. Won and lost count people."
            )
            if (least := min(1, comparisons * 2 ** (1 - people))) > statistics.USUAL_LEVEL:
                sentences.append(f"With so few people, p cannot be under {least:.3g}.")
        if leaky := [each.name for each in results if each.leaky]:
            sentences.append(f"Leaky, as trained on their test people too: {', '.join(leaky)}.")
        if any(each.simulated for each in results):
            sentences.append("The recordings are simulated.")
        return " ".join(sentences)

    @property
    def shown_metrics(self) -> list[str]:
        return list(dict.fromkeys(["accuracy", "macro_f1", self.metric]))

    @property
    def _columns(self) -> list[str]:
        estimates = [
            name for each in (*self.shown_metrics, "difference") for name in _with_bounds(each)
        ]
        tests = ["p", "p_uncorrected", "people_won", "people_lost"]
        return ["model", *estimates, *tests, "people", "windows", "leaky", "simulated"]

    def _row(self, name: str) -> dict[str, object]:
        own, baseline = (self.counts[each].to_numpy() for each in (name, self.baseline))
        result, chosen = self.pairing.results[name], metrics.FROM_COUNTS[self.metric]
        row = {"model": name, "people": len(own), "windows": np.sum(own[:, -1])}
        for metric in self.shown_metrics:
            interval = statistics.score_interval(own, metrics.FROM_COUNTS[metric])
            row |= dict(zip(_with_bounds(metric), interval, strict=True))
        if name != self.baseline:
            interval = statistics.difference_interval(own, baseline, chosen)
            row |= dict(zip(_with_bounds("difference"), interval, strict=True))
            row |= metrics.people_won_and_lost(chosen(own), chosen(baseline))
            row["p_uncorrected"] = statistics.paired_p_value(own, baseline, chosen)
        return row | {"leaky": result.leaky, "simulated": result.simulated}


def _with_bounds(estimate: str) -> list[str]:
    return [estimate, f"{estimate}_low", f"{estimate}_high"]
