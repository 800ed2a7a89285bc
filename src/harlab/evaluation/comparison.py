"""`harlab.compare`: the comparison of finished results, from Python."""

import sys
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

import pandas as pd

from harlab.evaluation import continuous
from harlab.evaluation.contents import Comparison
from harlab.evaluation.discovery import Sources


def compare(
    results: Sources,
    baseline: str | None = None,
    metric: str | None = None,
    *,
    names: Mapping[str, str] | None = None,
    folder: str | PathLike[str] | None = None,
    figures: str = "pdf",
) -> pd.DataFrame:
    """A row for each model: its scores with 95% intervals, `p` for its `metric`, and its costs.

    Results on different data sets, or of a benchmark, give a column for each set and mean ranks.
    The default `baseline` is the best model on validation, and the default `metric` the benchmark's
    or accuracy. `names` renames models. A `folder` gets the tables and figures of `harlab compare`.
    """
    comparison = Comparison(results, baseline, metric, names)
    if folder is not None:
        from harlab.evaluation.publication import write_comparison  # Matplotlib is slow to import.

        write_comparison(comparison, Path(folder).expanduser(), figures)
    if (paired := comparison.paired) and not comparison.benchmark:
        if paired.left_out or not paired.has_same_windows:
            print(f"harlab: {paired.what_was_paired}", file=sys.stderr)
        table = paired.table
        further = _further_columns(comparison).loc[table["model"]].reset_index(drop=True)
        table = pd.concat([table, further], axis=1)
    else:
        table = comparison.ranking.table
    table.attrs = comparison.facts
    return table


def _further_columns(comparison: Comparison) -> pd.DataFrame:
    means = {
        entry.name: pd.DataFrame(
            continuous.seed_scores(result, seed)
            for result in entry.results
            for seed in result.seeds
        ).mean()
        for entry in comparison.entries
    }
    costs = comparison.costs.drop(columns=["model", "dataset"])
    parts = [pd.DataFrame(means).T, costs]
    if comparison.is_ranked:
        ranking = comparison.ranking
        columns = pd.concat([ranking.scores, ranking.summary["mean_rank"]], axis=1)
        parts.append(columns.reindex(comparison.costs["model"]).set_axis(costs.index))
    return pd.concat(parts, axis=1)
