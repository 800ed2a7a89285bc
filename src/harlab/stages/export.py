"""Export the winner, if ONNX Runtime agrees with the trained model."""

from pathlib import Path

import pandas as pd

from harlab.export.bundle import write_bundle
from harlab.paths import EXPORT
from harlab.results import Result
from harlab.stages import entry
from harlab.windows.window_set import WindowSet


def build(
    folder: Path, models: dict[str, Path], windows: Path, evaluation: Path, int8: bool
) -> None:
    winner = Result.load(models[pd.read_csv(evaluation / "leaderboard.csv")["model"].iloc[0]])
    write_bundle(winner, WindowSet.load(windows), folder, int8)
    print(f"Exported {winner.name} to {EXPORT / 'model.onnx'}")


if __name__ == "__main__":
    entry.main("export")
