"""`harlab compare`: statistics, tables and figures from finished results."""

import argparse
from pathlib import Path

_METRICS = (
    "accuracy, macro_f1, f1, balanced_accuracy, fold_macro_f1, arena_f1 or calibration_error; "
    "default: the benchmark's, or accuracy"
)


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
    about = "rename a model; give it once for each"
    add("--name", nargs=2, action="append", default=[], metavar=("OLD", "NEW"), help=about)
    add("--out", type=Path, default=Path("comparison"), metavar="DIR", help="default: comparison")
    add("--figures", default="pdf", metavar="FORMAT", help="pdf (default), svg or png")
    options = parser.parse_intermixed_args(arguments)

    # They take seconds to import, which --help need not pay.
    from harlab.evaluation.contents import Comparison
    from harlab.evaluation.publication import print_comparison

    comparison = Comparison(options.results, options.baseline, options.metric, dict(options.name))
    print_comparison(comparison, options.out, options.figures)
