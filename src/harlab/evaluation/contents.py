"""What can be compared in some results: people, data sets, shares of labels and costs."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import pandas as pd

from harlab.errors import HarlabError
from harlab.evaluation import folds
from harlab.evaluation.by_dataset import benchmark_of, default_metric, score_entries
from harlab.evaluation.captions import circumstances
from harlab.evaluation.costs import cost_table
from harlab.evaluation.discovery import Sources
from harlab.evaluation.entries import Entry, choose_baseline, dataset_of, datasets_of, entries_of
from harlab.evaluation.estimates import PairedTests
from harlab.evaluation.measures import MEASURES
from harlab.evaluation.pairing import Pairing
from harlab.evaluation.ranking import Ranking


@dataclass(frozen=True)
class Comparison:
    """`paired` is None if the results are on different data sets that share no test people.

    `is_ranked` says that they get a table with a column for each data set or target.
    """

    entries: list[Entry]
    baseline: Entry
    metric: str
    cells: pd.DataFrame
    paired: PairedTests | None
    is_ranked: bool

    @classmethod
    def of(
        cls,
        sources: Sources,
        baseline: str | None = None,
        metric: str | None = None,
        names: Mapping[str, str] | None = None,
    ) -> Self:
        entries = entries_of(sources, names)
        metric = metric or default_metric(entries)
        cells = score_entries(entries, metric)
        chosen = choose_baseline(entries, baseline and (names or {}).get(baseline, baseline))
        has_columns = cells["dataset"].nunique() > 1
        try:
            paired = PairedTests(Pairing.of(entries), chosen.name, metric)
        except HarlabError:
            if not has_columns:
                raise
            paired = None
        are_apart = not set.intersection(*({*datasets_of(each.first)} for each in entries))
        has_targets = any(folds.target_column(each.first) for each in entries)
        is_ranked = not paired or are_apart or has_targets or bool(benchmark_of(entries))
        return cls(entries, chosen, metric, cells, paired, is_ranked)

    @property
    def benchmark(self) -> dict[str, Any]:
        return benchmark_of(self.entries)

    @cached_property
    def ranking(self) -> Ranking:
        benchmark = self.benchmark
        published = benchmark["published"] if benchmark.get("metric") == self.metric else {}
        return Ranking(self.cells, published, MEASURES[self.metric], self.baseline.row)

    @property
    def ranking_method(self) -> str:
        measure = MEASURES[self.metric]
        columns = {folds.target_column(each.first) for each in self.entries}
        noun = "placement" if columns == {"placement"} else "data set"
        which = "" if None in columns else " that was left out of training"
        sentences = [f"{measure.title} on each {noun}{which}, in per cent.", measure.note]
        if self.ranking.summary["quoted"].any():
            sentences.append(
                f"Quoted rows are as {self.benchmark['name']} published them, and not run here."
            )
        sentences += [*self.ranking.sentences(), *circumstances(self.entries)]
        return " ".join(filter(None, sentences))

    @property
    def has_shares(self) -> bool:
        return bool(self.cells["label_share"].nunique() > 1)

    @cached_property
    def costs(self) -> pd.DataFrame:
        """A row for each entry, under its name."""
        table = cost_table([each.first for each in self.entries])
        table.insert(0, "dataset", [dataset_of(each.first) for each in self.entries])
        table.insert(0, "model", [each.row for each in self.entries])
        return table.set_axis([each.name for each in self.entries])

    @property
    def facts(self) -> dict[str, Any]:
        facts: dict[str, Any] = {"metric": self.metric}
        if self.is_ranked:
            ranking = self.ranking
            facts |= {"baseline": ranking.baseline, "method": self.ranking_method}
            tests = {
                "friedman_p": ranking.friedman[1],
                "critical_difference": ranking.critical_difference,
            }
            facts |= {name: value for name, value in tests.items() if pd.notna(value)}
        if self.paired and not self.benchmark:
            facts |= {"baseline": self.paired.baseline, "method": self.paired.method}
        return facts
