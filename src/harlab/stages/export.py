"""Export the winner's final fit, if ONNX Runtime agrees with the trained model."""

from pathlib import Path

from harlab.conventions import MODEL_FILE
from harlab.export.bundle import RECORD_FILE
from harlab.export.final import describe, write_final
from harlab.paths import EXPORT, FINAL_FIT, MODELS, WINDOWS, WINNER
from harlab.results import Result
from harlab.stages.entry import stage
from harlab.stages.package import pipeline_sources
from harlab.storage import atomic_folder, read_json, write_json
from harlab.windows.window_set import WindowSet


def build(folder: Path, credits: dict[str, dict[str, str]], int8: bool) -> None:
    best = read_json(WINNER)
    winner = Result.load(MODELS / best["model"])
    if not best["exports"]:
        about = {"model": winner.name, "simulated": winner.simulated, "leaky": winner.leaky}
        write_json(folder / RECORD_FILE, about)
        print("No model can be exported, so there are only scores.")
        return
    write_final(folder, FINAL_FIT, winner, WindowSet.load(WINDOWS), pipeline_sources(credits), int8)


if __name__ == "__main__":
    with stage("export") as settings, atomic_folder(EXPORT) as folder:
        build(folder, **settings)
    if (EXPORT / MODEL_FILE).exists():
        print(describe(EXPORT))
