"""Bring one data set to the common rate, units and sign."""

import sys
from pathlib import Path

from harlab.config import targets
from harlab.config.schema import Experiment
from harlab.datasets.resampled import write_resampled
from harlab.datasets.sources import Archive, Folder
from harlab.errors import HarlabError
from harlab.stages import entry
from harlab.stages.paths import RECORDINGS, SOURCE_FILE, Paths
from harlab.storage import read_json, sha256_of, write_json


def build(experiment: Experiment, paths: Paths, folder: Path, name: str) -> None:
    dataset, window = experiment.dataset[name], experiment.window
    receipt = read_json(paths.raw[name] / SOURCE_FILE)
    if isinstance(dataset.source, Archive):
        source = paths.raw[name] / dataset.source.file
        digest = sha256_of(source)
        if digest != receipt["sha256"]:
            raise HarlabError(f"{source} is damaged; run `dvc repro -f download@{name}`")
    else:
        source, digest = dataset.source.folder, dataset.source.digest()
    read = targets.build(f"dataset.{name}.reader", dataset.reader, _partial_=True)
    tally = write_resampled(read, source, window.rate, window.max_gap, folder)
    origin = dataset.model_dump(include={"credit", "terms"}) | {"cohort": dataset.cohort or name}
    write_json(
        folder / SOURCE_FILE, {"sha256": digest, "simulated": receipt["simulated"], **origin}
    )
    dropped = ", ".join(f"{count:,} ({reason})" for reason, count in (+tally.dropped).items())
    print(f"{name}: read {tally.read:,} rows, dropped {dropped or 'none'}")


def _build_and_warn(experiment: Experiment, paths: Paths, folder: Path, name: str) -> None:
    source = experiment.dataset[name].source
    if isinstance(source, Folder) and RECORDINGS.absolute() not in source.folder.absolute().parents:
        print(
            f"harlab: DVC will not notice changes in {source.folder}; move it into {RECORDINGS}/, "
            f"or run `dvc repro -f resample@{name}` after each",
            file=sys.stderr,
        )
    build(experiment, paths, folder, name)


if __name__ == "__main__":
    entry.run(_build_and_warn, lambda paths, name: paths.resampled[name])
