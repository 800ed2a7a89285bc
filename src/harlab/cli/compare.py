"""`harlab compare`: statistics, tables and figures from finished results."""

import argparse
from pathlib import Path
from typing import Any


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="harlab compare",
        description="Compare finished results on the people whom all of them tested.",
        epilog="Example: harlab compare sweeps/<id> hybrid --baseline hybrid --metric macro_f1",
    )
    add = parser.add_argument
    add("results", nargs="+", metavar="RESULT", help="a sweep, a job, or a model of the pipeline")
    add("--baseline", metavar="NAME", help="default: the best model on validation")
    add("--metric", default="accuracy", help="accuracy (default), macro_f1, f1, balanced_accuracy")
    add("--out", type=Path, default=Path("comparison"), metavar="DIR", help="default: comparison")
    add("--figures", default="pdf", metavar="FORMAT", help="pdf (default), svg or png")
    options = parser.parse_intermixed_args(arguments)
    show_comparison(options.results, options.out, options.baseline, options.metric, options.figures)


def show_comparison(
    results: Any,
    folder: Path,
    baseline: str | None = None,
    metric: str = "accuracy",
    figures: str = "pdf",
) -> None:
    # They take seconds to import, which --help need not pay.
    from harlab.evaluation.estimates import Comparison
    from harlab.evaluation.publication import models_table, write_comparison
    from harlab.evaluation.tables import markdown

    comparison = Comparison.of(results, baseline, metric)
    write_comparison(comparison, folder, figures)
    print(f"{markdown(models_table(comparison))}\n\n{comparison.method}")
    print(f"The tables and figures are in {folder}.", flush=True)
