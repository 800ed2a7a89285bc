"""Scores with intervals, and paired tests against a baseline."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from harlab.evaluation import metrics, statistics
from harlab.evaluation.captions import circumstances, lower_first
from harlab.evaluation.measures import MEASURES, Measure
from harlab.evaluation.pairing import Pairing


@dataclass(frozen=True)
class PairedTests:
    pairing: Pairing
    baseline: str
    metric: str

    @property
    def measure(self) -> Measure:
        return MEASURES[self.metric]

    @property
    def shown_metrics(self) -> list[str]:
        return list(dict.fromkeys(["accuracy", "macro_f1", self.metric]))

    @cached_property
    def table(self) -> pd.DataFrame:
        names = dict.fromkeys([self.baseline, *self.pairing.entries])
        table = pd.DataFrame(map(self._row, names)).reindex(columns=self._columns)
        table.loc[1:, "p"] = statistics.holm(table["p_uncorrected"].to_numpy()[1:])
        return table

    @cached_property
    def per_person(self) -> pd.DataFrame:
        """The chosen metric, with a row for each person and a column for each model."""
        predictions, classes = self.pairing.predictions, self.pairing.classes
        scored = {
            n: self.measure(self.measure.counts(each, classes)) for n, each in predictions.items()
        }
        return pd.DataFrame(scored, sorted(predictions[self.baseline][0]["person"].unique()))

    @property
    def per_class(self) -> pd.DataFrame:
        classes = self.pairing.classes
        tables = {
            name: sum(metrics.per_class(each, range(len(classes))) for each in repeats)
            / len(repeats)
            for name, repeats in self.pairing.predictions.items()
        }
        table = pd.concat(tables, names=["model", "class"])
        return table.rename(index=dict(enumerate(classes)), level="class").reset_index()

    @property
    def method(self) -> str:
        """What a caption must say for the table to be understood."""
        entries, people = list(self.pairing.entries.values()), len(self.per_person)
        sentences = [
            "Per cent, pooled over the test windows, with 95% confidence intervals over people.",
            *dict.fromkeys([MEASURES["fold_macro_f1"].note, self.measure.note]),
            self.pairing.note,
        ]
        if comparisons := len(entries) - 1:
            holm = f", with Holm's correction for {comparisons} comparisons"
            sentences.append(
                f"The difference is in {lower_first(self.measure.title)}, from {self.baseline}. "
                "p is from a two-sided paired permutation test over people"
                f"{holm if comparisons > 1 else ''}. Won and lost count people."
            )
            if (least := min(1, comparisons * 2 ** (1 - people))) > statistics.USUAL_LEVEL:
                sentences.append(f"With so few people, p cannot be under {least:.3g}.")
        return " ".join(filter(None, [*sentences, *circumstances(entries)]))

    @property
    def _columns(self) -> list[str]:
        estimates = [
            name for each in (*self.shown_metrics, "difference") for name in _with_bounds(each)
        ]
        tests = ["p", "p_uncorrected", "people_won", "people_lost"]
        facts = ["people", "windows", "leaky", "simulated", "fold_macro_f1", "starts"]
        deviations = [f"{each}_std" for each in self.shown_metrics]
        return list(dict.fromkeys(["model", *estimates, *tests, *facts, *deviations]))

    def _row(self, name: str) -> dict[str, object]:
        entry, classes = self.pairing.entries[name], self.pairing.classes
        repeats = self.pairing.predictions[name]
        row: dict[str, object] = {
            "model": name,
            "people": len(self.per_person),
            "windows": len(repeats[0]),
            "leaky": entry.leaky,
            "simulated": entry.first.simulated,
            "starts": len(repeats),
            "fold_macro_f1": MEASURES["fold_macro_f1"].of_each(repeats, classes).mean(),
        }
        for metric in self.shown_metrics:
            measure = MEASURES[metric]
            row |= _named(metric, measure.interval(measure.counts(repeats, classes)))
            row[f"{metric}_std"] = measure.of_each(repeats, classes).std()
        if name != self.baseline:
            own, baseline = (
                self.measure.counts(self.pairing.predictions[each], classes)
                for each in (name, self.baseline)
            )
            row |= _named("difference", self.measure.difference(own, baseline))
            merits = self.measure.sign * self.per_person
            row |= metrics.people_won_and_lost(merits[name], merits[self.baseline])
            row["p_uncorrected"] = self.measure.p_value(own, baseline)
        return row


def _named(estimate: str, interval: statistics.Interval) -> dict[str, float]:
    return dict(zip(_with_bounds(estimate), map(float, interval), strict=True))


def _with_bounds(estimate: str) -> list[str]:
    return [estimate, f"{estimate}_low", f"{estimate}_high"]
