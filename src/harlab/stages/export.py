"""Export the winner, if ONNX Runtime agrees with the trained model."""

from pathlib import Path

import pandas as pd

from harlab.export.bundle import RECORD_FILE, write_bundle
from harlab.paths import EVALUATION, EXPORT, MODELS, WINDOWS
from harlab.results import Result
from harlab.stages.entry import stage
from harlab.storage import atomic_folder, write_json
from harlab.windows.window_set import WindowSet


def build(folder: Path, int8: bool) -> None:
    best = pd.read_csv(EVALUATION / "leaderboard.csv").iloc[0]
    winner = Result.load(MODELS / str(best["model"]))
    if not best["onnx_parity"]:
        about = {"model": winner.name, "simulated": winner.simulated, "leaky": winner.leaky}
        write_json(folder / RECORD_FILE, about)
        print("No model can be exported, so there are only scores.")
        return
    write_bundle(winner, WindowSet.load(WINDOWS), folder, int8)
    print(f"Exported {winner.name} to {EXPORT / 'model.onnx'}")


if __name__ == "__main__":
    with stage("export") as settings, atomic_folder(EXPORT) as folder:
        build(folder, **settings)
