"""`harlab export`: the model to ship, from a finished result."""

import argparse


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="harlab export",
        description="Train a result's model once more, on everyone, and export it.",
        epilog="Example: harlab export sweeps/<id>/0",
    )
    about = "a job, a model of the pipeline, or a sweep for its best model"
    parser.add_argument("result", metavar="RESULT", help=about)
    source = parser.parse_args(arguments).result

    # They take seconds to import, which --help need not pay.
    from harlab.evaluation.discovery import list_results
    from harlab.experiments.refit import best_of, export_folder, export_result
    from harlab.export.final import describe

    export_result(best := best_of(list_results(source)))
    print(describe(export_folder(best)))
