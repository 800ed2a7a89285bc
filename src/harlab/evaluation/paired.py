"""Scores with intervals, and tests against a baseline, on the people whom all models tested."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from harlab.errors import HarlabError
from harlab.evaluation import metrics, statistics
from harlab.evaluation.captions import circumstances, lower_first
from harlab.evaluation.entries import Entry, common_classes
from harlab.evaluation.measures import MEASURES
from harlab.evaluation.tables import some_of

_TEST_COLUMNS = [
    *("difference", "difference_low", "difference_high"),
    *("p", "p_uncorrected", "people_won", "people_lost"),
]


class PairedTests:
    """`predictions` has each entry's repeats by its name, with classes numbered as in `classes`."""

    def __init__(self, entries: Sequence[Entry], baseline: str, metric: str) -> None:
        self.entries = {each.name: each for each in entries}
        self.baseline, self.metric, self.measure = baseline, metric, MEASURES[metric]
        self.shown_metrics = list(dict.fromkeys(["accuracy", "macro_f1", metric]))
        self.classes = common_classes(entries)
        tested = [set(rows["person"].unique()) for each in entries for rows in each.repeats]
        self.people = sorted(set.intersection(*tested))
        self.left_out = sorted(set.union(*tested).difference(self.people))
        if not self.people:
            raise HarlabError(
                f"no person was tested by all of {some_of(list(self.entries))}, so "
                "they cannot be compared; give them the same data, split and seeds"
            )
        self.predictions = {
            each.name: [self._paired_rows(each, rows) for rows in each.repeats] for each in entries
        }
        self._counts = {
            name: self.measure.counts(each, self.classes) for name, each in self.predictions.items()
        }
        # The chosen metric, with a row for each person and a column for each model.
        self.per_person = pd.DataFrame(
            {name: self.measure(counts) for name, counts in self._counts.items()}, self.people
        )
        first, *others = map(self._window_identity, self.entries)
        self.has_same_windows = all(each == first for each in others)

    @cached_property
    def table(self) -> pd.DataFrame:
        table = pd.DataFrame(map(self._row, dict.fromkeys([self.baseline, *self.entries])))
        table.loc[1:, "p"] = statistics.holm(table["p_uncorrected"].to_numpy()[1:])
        return table

    @property
    def per_class(self) -> pd.DataFrame:
        numbers = range(len(self.classes))
        tables = {
            name: sum(metrics.per_class(each, numbers) for each in repeats) / len(repeats)
            for name, repeats in self.predictions.items()
        }
        table = pd.concat(tables, names=["model", "class"])
        return table.rename(index=dict(enumerate(self.classes)), level="class").reset_index()

    @property
    def what_was_paired(self) -> str:
        who = f"{len(self.people)} {'people' if len(self.people) > 1 else 'person'}"
        if self.has_same_windows:
            windows = len(self.predictions[self.baseline][0])
            note = f"Paired on the same {windows:,} windows of {who}."
        else:
            note = f"The windows differ, so only the test people are paired: {who}."
        if self.left_out:
            note += f" Left out, as not every model tested them: {some_of(self.left_out)}."
        return note

    @property
    def method(self) -> str:
        """What a caption must say for the table to be understood."""
        sentences = [
            "Per cent, pooled over the test windows, with 95% confidence intervals over people.",
            *dict.fromkeys([MEASURES["fold_macro_f1"].note, self.measure.note]),
            self.what_was_paired,
        ]
        if comparisons := len(self.entries) - 1:
            holm = f", with Holm's correction for {comparisons} comparisons"
            sentences.append(
                f"The difference is in {lower_first(self.measure.title)}, from {self.baseline}. "
                "p is from a two-sided paired permutation test over people"
                f"{holm if comparisons > 1 else ''}. Won and lost count people."
            )
            least = min(1, comparisons * 2 ** (1 - len(self.people)))
            if least > statistics.USUAL_LEVEL:
                sentences.append(f"With so few people, p cannot be under {least:.3g}.")
        return " ".join(filter(None, [*sentences, *circumstances(list(self.entries.values()))]))

    def _row(self, name: str) -> dict[str, object]:
        entry, repeats = self.entries[name], self.predictions[name]
        estimates: dict[str, float] = {}
        deviations: dict[str, float] = {}
        for metric in self.shown_metrics:
            measure = MEASURES[metric]
            estimates |= _named(metric, measure.interval(measure.counts(repeats, self.classes)))
            deviations[f"{metric}_std"] = measure.of_each(repeats, self.classes).std()
        return {
            "model": name,
            **estimates,
            **dict.fromkeys(_TEST_COLUMNS, math.nan),
            **self._against_baseline(name),
            "people": len(self.people),
            "windows": len(repeats[0]),
            "leaky": entry.leaky,
            "simulated": entry.first.simulated,
            "fold_macro_f1": MEASURES["fold_macro_f1"].of_each(repeats, self.classes).mean(),
            "starts": len(repeats),
            **deviations,
        }

    def _against_baseline(self, name: str) -> dict[str, float]:
        if name == self.baseline:
            return {}
        own, baseline = self._counts[name], self._counts[self.baseline]
        merits = self.measure.sign * self.per_person
        return {
            **_named("difference", self.measure.difference(own, baseline)),
            "p_uncorrected": self.measure.p_value(own, baseline),
            **metrics.people_won_and_lost(merits[name], merits[self.baseline]),
        }

    def _paired_rows(self, entry: Entry, rows: pd.DataFrame) -> pd.DataFrame:
        rows = rows[rows["person"].isin(self.people)].sort_values(["person", "window"])
        numbers = np.array([self.classes.index(name) for name in entry.first.classes])
        return rows.assign(target=numbers[rows["target"]], predicted=numbers[rows["predicted"]])

    def _window_identity(self, name: str) -> list[Any]:
        """Identify the windows without their numbers, which shift when a data set is added."""
        result, tested = self.entries[name].first, self.predictions[name][0]
        first_windows = tested.groupby(["person", "dataset"])["window"].transform("min")
        rows = tested.assign(window=tested["window"] - first_windows)
        windows = rows[["person", "dataset", "window", "target"]].to_numpy().tolist()
        hashes = [result.data_hashes[each] for each in sorted(set(tested["dataset"]))]
        return [{"majority": False} | result.config["window"], hashes, sorted(windows)]


def _named(estimate: str, interval: statistics.Interval) -> dict[str, float]:
    names = estimate, f"{estimate}_low", f"{estimate}_high"
    return dict(zip(names, map(float, interval), strict=True))
