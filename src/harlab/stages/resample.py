"""Bring one data set to the common rate, units and sign."""

import sys
from pathlib import Path

from harlab.datasets.duplicates import Duplicates
from harlab.datasets.resampled import write_resampled
from harlab.errors import HarlabError
from harlab.paths import RAW, RESAMPLED, SOURCE_FILE
from harlab.pipeline import targets
from harlab.pipeline.targets import Target
from harlab.stages.entry import stage
from harlab.storage import atomic_folder, read_json, sha256_of, write_json


def build(
    output: Path,
    raw: Path,
    name: str,
    reader: Target,
    placement: str,
    rate: float,
    max_gap: float,
    majority: bool,
    duplicates: Duplicates,
    folder: str | None = None,
    folder_digest: str | None = None,
) -> None:
    receipt = read_json(raw / SOURCE_FILE)
    origin = Path(folder) if folder else raw / receipt["archive"]["file"]
    digest = folder_digest or sha256_of(origin)
    if not folder and digest != receipt["sha256"]:
        raise HarlabError(f"{origin} is damaged; run `dvc repro -f download@{name}`")
    read = targets.factory(f"dataset.{name}.reader", reader)
    write_resampled(read, origin, placement, rate, max_gap, output, majority, duplicates)
    write_json(output / SOURCE_FILE, {"sha256": digest, "simulated": receipt["simulated"]})


if __name__ == "__main__":
    with stage("resample") as settings, atomic_folder(RESAMPLED / sys.argv[1]) as output:
        build(output, RAW / sys.argv[1], sys.argv[1], **settings)
