"""The `harlab` command. Each subcommand is a module with `main(arguments)`, imported on demand."""

import argparse
import importlib
import sys

from harlab import __version__
from harlab.errors import one_line_errors, require_full_install
from harlab.startup import spare_the_collector

COMMANDS = {
    "predict": "turn recordings into time per class, calories and a timeline",
    "cohort": "a table of each person's days, from a folder of recordings",
    "app": "write the phone app, with a model in it, as a static site",
    "demo": "run the whole pipeline offline on simulated recordings",
    "init": "make a DVC workspace",
    "train": "run one experiment, or with -m a sweep, from Hydra overrides",
    "export": "train a finished result's model on everyone, to ship it",
    "compare": "intervals, paired tests, tables and figures, from finished results",
    "search": "search a model's settings, by its validation people",
    "track": "fill MLflow from the result files",
    "ui": "open the MLflow UI",
}
# The other commands need the libraries that the prediction-only install leaves out.
PREDICTION_COMMANDS = ("predict", "cohort", "app")


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    parser = argparse.ArgumentParser(
        prog="harlab",
        description="Activity recognition from phone and wearable motion sensors.",
        epilog="\n".join(f"  {name:9}{purpose}" for name, purpose in COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"harlab {__version__}")
    parser.add_argument("command", choices=COMMANDS)
    command = parser.parse_args(arguments[:1]).command
    with one_line_errors():
        if command not in PREDICTION_COMMANDS:
            require_full_install(f"harlab {command}")
            spare_the_collector()
        importlib.import_module(f"harlab.cli.{command}").main(arguments[1:])
