"""`harlab compare`: statistics, tables and figures from finished results."""

import argparse
from pathlib import Path
from typing import Any

_METRICS = (
    "accuracy, macro_f1, f1, balanced_accuracy, fold_macro_f1, arena_f1 or calibration_error; "
    "default: the benchmark's, or accuracy"
)
_PRINTED = ("models", "costs", "shares", "datasets")


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="harlab compare",
        description="Compare finished results over people, data sets and shares of labels.",
        epilog="Example: harlab compare sweeps/<id> hybrid --baseline hybrid --metric macro_f1",
    )
    add = parser.add_argument
    add("results", nargs="+", metavar="RESULT", help="a sweep, a job, or a model of the pipeline")
    add("--baseline", metavar="NAME", help="default: the best model on validation")
    add("--metric", help=_METRICS)
    rename: dict[str, Any] = {
        "nargs": 2,
        "action": "append",
        "default": [],
        "metavar": ("OLD", "NEW"),
    }
    add("--name", help="rename a model; give it once for each", **rename)
    add("--out", type=Path, default=Path("comparison"), metavar="DIR", help="default: comparison")
    add("--figures", default="pdf", metavar="FORMAT", help="pdf (default), svg or png")
    options = parser.parse_intermixed_args(arguments)
    show_comparison(
        options.results,
        options.out,
        options.baseline,
        options.metric,
        options.figures,
        dict(options.name),
    )


def show_comparison(
    results: Any,
    folder: Path,
    baseline: str | None = None,
    metric: str | None = None,
    figures: str = "pdf",
    names: dict[str, str] | None = None,
) -> None:
    # They take seconds to import, which --help need not pay.
    from harlab.evaluation.contents import Comparison
    from harlab.evaluation.publication import write_comparison
    from harlab.evaluation.tables import markdown

    comparison = Comparison.of(results, baseline, metric, names)
    for stem, table in write_comparison(comparison, folder, figures).items():
        if stem in _PRINTED:
            print(f"{markdown(table.shown)}\n\n{table.caption}\n")
    print(f"The tables and figures are in {folder}.", flush=True)
