"""Export the winner, if ONNX Runtime agrees with the trained model."""

from pathlib import Path

import pandas as pd

from harlab.config.schema import Experiment
from harlab.export.bundle import write_bundle
from harlab.results import Result
from harlab.stages import entry
from harlab.stages.paths import EVALUATION, EXPORT, MODELS, Paths
from harlab.windows.window_set import WindowSet


def build(experiment: Experiment, paths: Paths, folder: Path) -> None:
    winner = Result.load(MODELS / pd.read_csv(EVALUATION / "leaderboard.csv")["model"].iloc[0])
    write_bundle(winner, WindowSet.load(paths.windows), experiment.export.int8, folder)
    print(f"Exported {winner.name} to {EXPORT / 'model.onnx'}")


if __name__ == "__main__":
    entry.run(build, lambda _: EXPORT)
