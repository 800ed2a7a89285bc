"""Train the winner once more, on everyone."""

from pathlib import Path

from harlab.conventions import FIT_FILE
from harlab.paths import FINAL_FIT, WINNER
from harlab.pipeline.fits import Training
from harlab.stages.entry import section, stage
from harlab.storage import atomic_folder, read_json, write_json


def build(folder: Path) -> None:
    winner = read_json(WINNER)
    if winner["exports"]:
        name = winner["model"]
        training = Training.in_pipeline(name, section("train", name), section("features"))
        training.write_final_fit(folder, winner["curves"])
    else:  # DVC warns of an empty output.
        write_json(folder / FIT_FILE, {})


if __name__ == "__main__":
    with stage("refit"), atomic_folder(FINAL_FIT) as folder:
        build(folder)
