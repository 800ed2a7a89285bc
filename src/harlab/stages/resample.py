"""Bring one data set to the common rate, units and sign."""

from pathlib import Path
from typing import Any

from harlab.datasets.resampled import write_resampled
from harlab.errors import HarlabError
from harlab.paths import SOURCE_FILE
from harlab.pipeline import targets
from harlab.pipeline.targets import Target
from harlab.stages import entry
from harlab.storage import read_json, sha256_of, write_json


def build(
    folder: Path,
    raw: Path,
    name: str,
    source: dict[str, Any],
    reader: Target,
    placement: str,
    rate: float,
    max_gap: float,
    folder_digest: str | None = None,
) -> None:
    receipt = read_json(raw / SOURCE_FILE)
    origin = Path(source["folder"]) if folder_digest else raw / source["file"]
    digest = folder_digest or sha256_of(origin)
    if not folder_digest and digest != receipt["sha256"]:
        raise HarlabError(f"{origin} is damaged; run `dvc repro -f download@{name}`")
    read = targets.factory(f"dataset.{name}.reader", reader)
    tally = write_resampled(read, origin, placement, rate, max_gap, folder)
    write_json(folder / SOURCE_FILE, {"sha256": digest, "simulated": receipt["simulated"]})
    dropped = ", ".join(f"{count:,} ({reason})" for reason, count in (+tally.dropped).items())
    print(f"{name}: read {tally.read:,} rows, dropped {dropped or 'none'}")


if __name__ == "__main__":
    entry.main("resample")
