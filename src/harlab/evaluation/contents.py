"""What can be compared in some results: people, data sets, shares of labels and costs."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import pandas as pd

from harlab.errors import HarlabError
from harlab.evaluation import folds
from harlab.evaluation.by_dataset import score_entries
from harlab.evaluation.captions import circumstances
from harlab.evaluation.costs import cost_table
from harlab.evaluation.discovery import Sources
from harlab.evaluation.entries import choose_baseline, dataset_of, datasets_of, entries_of
from harlab.evaluation.measures import MEASURES
from harlab.evaluation.paired import PairedTests
from harlab.evaluation.ranking import Ranking


class Comparison:
    """`paired` is None if the results are on different data sets that share no test people.

    `is_ranked` says that they get a table with a column for each data set or target.
    """

    def __init__(
        self,
        sources: Sources,
        baseline: str | None = None,
        metric: str | None = None,
        names: Mapping[str, str] | None = None,
    ) -> None:
        self.entries = entries = entries_of(sources, names)
        # Empty unless all the results were made under one benchmark's protocol.
        first, *others = (each.first.config.get("benchmark") or {} for each in entries)
        is_shared = all(each.get("name") == first.get("name") for each in others)
        self.benchmark = first if is_shared else {}
        self.metric: str = metric or self.benchmark.get("metric", "accuracy")
        if self.metric not in MEASURES:
            choices = ", ".join(MEASURES)
            raise HarlabError(f"there is no metric {self.metric}; choose from {choices}")
        self.measure = MEASURES[self.metric]

        self.cells = score_entries(entries, self.measure)
        self.has_shares = self.cells["label_share"].nunique() > 1
        self.baseline = choose_baseline(entries, baseline and (names or {}).get(baseline, baseline))
        try:
            self.paired: PairedTests | None = PairedTests(entries, self.baseline.name, self.metric)
        except HarlabError:
            if self.cells["dataset"].nunique() == 1:
                raise
            self.paired = None
        are_apart = not set.intersection(*({*datasets_of(each.first)} for each in entries))
        has_targets = any(folds.target_column(each.first) for each in entries)
        self.is_ranked = not self.paired or are_apart or has_targets or bool(self.benchmark)

    @cached_property
    def ranking(self) -> Ranking:
        benchmark = self.benchmark
        published = benchmark["published"] if benchmark.get("metric") == self.metric else {}
        return Ranking(self.cells, published, self.measure, self.baseline.row)

    @property
    def ranking_method(self) -> str:
        columns = {folds.target_column(each.first) for each in self.entries}
        noun = "placement" if columns == {"placement"} else "data set"
        which = "" if None in columns else " that was left out of training"
        sentences = [f"{self.measure.title} on each {noun}{which}, in per cent.", self.measure.note]
        if self.ranking.summary["quoted"].any():
            sentences.append(
                f"Quoted rows are as {self.benchmark['name']} published them, and not run here."
            )
        sentences += [*self.ranking.sentences(), *circumstances(self.entries)]
        return " ".join(filter(None, sentences))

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
