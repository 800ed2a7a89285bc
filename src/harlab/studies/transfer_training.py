"""Train a model once for each data set, with that data set left out: `MODEL [OVERRIDE…]`."""

import sys
from pathlib import Path

from harlab.config.compose import compose_for_stage
from harlab.errors import one_line_errors
from harlab.experiments.run import run_experiment
from harlab.results import Result
from harlab.stages.paths import DATA

LEFT_OUT = DATA / "studies" / "transfer"


def train(folder: Path, model: str, *overrides: str) -> Result:
    protocol = ["split=leave_one_dataset_out", "seeds=all"]
    experiment = compose_for_stage(f"model={model}", *protocol, *overrides)
    return run_experiment(experiment, folder / model, model)


if __name__ == "__main__":
    with one_line_errors():
        train(LEFT_OUT, *sys.argv[1:])
