"""Models by data sets in one table, with mean ranks and their tests, after Demšar (2006)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import stats

from harlab.evaluation import statistics
from harlab.evaluation.measures import Measure
from harlab.evaluation.tables import formatted, p_value, percent, some_of, with_deviation


@dataclass(frozen=True)
class Ranking:
    """`cells` is a table of `score_entries`, and `published` has scores by model and data set."""

    cells: pd.DataFrame
    published: Mapping[str, Mapping[str, float]]
    measure: Measure
    baseline: str

    @cached_property
    def scores(self) -> pd.DataFrame:
        own = self.cells.pivot_table("score", "model", "dataset", sort=False)
        quoted = pd.DataFrame.from_dict(dict(self.published), orient="index", dtype=float)
        quoted = quoted.reindex(columns=own.columns).dropna(how="all")
        return pd.concat([own, quoted.rename(index="{} (quoted)".format)])

    @cached_property
    def complete(self) -> pd.DataFrame:
        """The scores less the models or the data sets that lack one, whichever keeps more."""
        # Scores that are equal as fractions must tie, whatever their rounding errors.
        scores = self.scores.round(12)
        blocks = scores.dropna(), scores.dropna(axis=1)
        return max(blocks, key=lambda block: (len(block) > 1 and block.size, block.size))

    @cached_property
    def mean_ranks(self) -> pd.Series:
        return (self.measure.sign * self.complete).rank(ascending=False).mean(axis=1).dropna()

    @property
    def can_be_tested(self) -> bool:
        return min(self.complete.shape) > 1

    @cached_property
    def friedman(self) -> tuple[float, float]:
        """The statistic and its p. They take three models and two data sets."""
        if not self.can_be_tested or len(self.complete) < 3:
            return math.nan, math.nan
        if (self.complete.nunique() == 1).all():
            return 0, 1
        test = stats.friedmanchisquare(*self.complete.to_numpy())
        return float(test.statistic), float(test.pvalue)

    @cached_property
    def critical_difference(self) -> float:
        """Nemenyi's: the least gap between two mean ranks that is significant."""
        if not self.can_be_tested:
            return math.nan
        models, datasets = self.complete.shape
        spread = stats.studentized_range.isf(statistics.USUAL_LEVEL, models, np.inf)
        return float(spread * math.sqrt(models * (models + 1) / (12 * datasets)))

    @cached_property
    def summary(self) -> pd.DataFrame:
        """Each model's `mean`, `mean_rank` and Wilcoxon's `p` against the baseline, best first."""
        table = pd.DataFrame(index=self.scores.index)
        table["mean"], table["mean_rank"] = self.complete.mean(axis=1), self.mean_ranks
        table["p"] = math.nan
        if self.can_be_tested and self.baseline in self.complete.index:
            leads = (self.complete - self.complete.loc[self.baseline]).drop(self.baseline).round(12)
            p = [stats.wilcoxon(each).pvalue if each.any() else 1 for each in leads.to_numpy()]
            table.loc[leads.index, "p"] = statistics.holm(np.array(p, float))
        table["leaky"] = table.index.isin(self.cells["model"][self.cells["leaky"]])
        table["quoted"] = ~table.index.isin(self.cells["model"])
        return table.sort_values(["mean_rank", "mean"], ascending=[True, self.measure.sign < 0])

    @property
    def table(self) -> pd.DataFrame:
        wide = pd.concat([self.scores.loc[self.summary.index], self.summary], axis=1)
        return wide.rename_axis(columns=None).reset_index(names="model", allow_duplicates=True)

    @property
    def shown(self) -> pd.DataFrame:
        summary, cells = self.summary, self.scores.apply(percent)
        for cell in self.cells.assign(text=with_deviation(self.cells)).itertuples():
            cells.loc[cell.model, cell.dataset] = cell.text
        more = {
            "Mean": percent(summary["mean"]),
            "Mean rank": formatted(summary["mean_rank"], ".2f"),
        }
        if len(cells.columns) == 1:
            more = {"Rank": formatted(summary["mean_rank"], "g")}
        if 0 < self._least_p < 1:
            more["p"] = summary["p"].map(p_value, na_action="ignore").fillna("")
        table = pd.concat([cells.loc[summary.index], pd.DataFrame(more)], axis=1)
        return table.reset_index(names="Model", allow_duplicates=True)

    @property
    def _least_p(self) -> float:
        """The least that Wilcoxon's test can give after Holm's correction; 0 if none was made."""
        return float(self.summary["p"].count() * 2.0 ** (1 - len(self.complete.columns)))

    def sentences(self) -> Iterator[str]:
        scores, complete = self.scores, self.complete
        if partial := [f"{c.model} on {c.dataset}" for c in self.cells.itertuples() if c.partial]:
            yield f"Not every fold was run for {some_of(partial)}."
        groups = self.cells.groupby("dataset", sort=False)["tested"].nunique()
        if mixed := list(groups.index[groups > 1]):
            yield f"The models were not all tested on the same people of {some_of(mixed)}."
        if complete.empty:
            yield "No model has every score and no data set every model, so nothing is ranked."
            return
        if lacking := [*scores.index.drop(complete.index), *scores.columns.drop(complete.columns)]:
            yield f"Means and ranks leave out what lacks a score: {some_of(lacking)}."
        if len(complete) > 1:
            yield "Rank 1 is the best, and ties share a rank."
        if not self.can_be_tested:
            yield "A test of ranks takes two models and two data sets."
            return
        statistic, p = self.friedman
        if len(complete) > 2:
            yield f"Friedman's test: χ²({len(complete) - 1}) = {statistic:.2f}, p = {p_value(p)}."
        else:
            yield "Friedman's test takes three models."
        yield f"Nemenyi's critical difference is {self.critical_difference:.2f} at the 5% level."
        if self._least_p >= 1:
            yield "There are too few data sets for Wilcoxon's test of so many pairs."
        elif self._least_p:
            holm = ", with Holm's correction" if len(complete) > 2 else ""
            yield f"The column p is from Wilcoxon's signed-rank test against {self.baseline}{holm}."
            if self._least_p > statistics.USUAL_LEVEL:
                yield f"With so few data sets, it cannot be under {self._least_p:.3g}."
