"""`harlab.compare`: the comparison of finished results, from Python."""

import sys
from os import PathLike
from pathlib import Path

import pandas as pd

from harlab.evaluation import continuous
from harlab.evaluation.discovery import Sources
from harlab.evaluation.estimates import Comparison


def compare(
    results: Sources,
    baseline: str | None = None,
    metric: str = "accuracy",
    *,
    folder: str | PathLike[str] | None = None,
    figures: str = "pdf",
) -> pd.DataFrame:
    """A row for each model: its scores with 95% intervals, and `p` for its `metric`'s difference.

    The default `baseline` is the best model on validation. With a `folder`, the tables and figures
    of `harlab compare` are written there.
    """
    comparison = Comparison.of(results, baseline, metric)
    if not comparison.pairing.has_same_windows:
        print(f"harlab: {comparison.pairing.note}", file=sys.stderr)
    if folder is not None:
        from harlab.evaluation.publication import write_comparison  # Matplotlib is slow to import.

        write_comparison(comparison, Path(folder).expanduser(), figures)
    table = comparison.table
    for row, name in table["model"].items():
        result = comparison.pairing.results[name]
        folds = pd.DataFrame([continuous.seed_scores(result, seed) for seed in result.seeds])
        for score, mean in folds.mean().items():
            table.loc[row, score] = mean
    return table
