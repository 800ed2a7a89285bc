"""Fetch one data set."""

from dataclasses import asdict
from pathlib import Path

from harlab.config.schema import Experiment
from harlab.datasets.download import download
from harlab.datasets.sources import Archive
from harlab.stages import entry
from harlab.stages.paths import SOURCE_FILE, Paths
from harlab.storage import sha256_of, write_json


def build(experiment: Experiment, paths: Paths, folder: Path, name: str) -> None:
    source = experiment.dataset[name].source
    receipt: dict[str, object] = {"simulated": False}
    if isinstance(source, Archive):  # A folder is read where it lies.
        receipt["simulated"] = download(source, folder)
        receipt |= {"archive": asdict(source), "sha256": sha256_of(folder / source.file)}
    write_json(folder / SOURCE_FILE, receipt)


if __name__ == "__main__":
    entry.run(build, lambda paths, name: paths.raw[name])
