"""Fetch one data set."""

import sys
from pathlib import Path
from typing import Any

from harlab.datasets.download import download
from harlab.datasets.sources import Archive
from harlab.paths import CACHE, RAW, SOURCE_FILE, home
from harlab.stages.entry import stage
from harlab.storage import atomic_folder, sha256_of, write_json


def build(folder: Path, cache: Path, source: dict[str, Any], mirrored: str | None) -> None:
    receipt: dict[str, object] = {"simulated": False}
    if "file" in source:  # A folder is read where it lies.
        receipt["simulated"] = download(Archive(**source), folder, cache / "downloads")
        digest = sha256_of(folder / source["file"])
        receipt |= {"archive": source, "sha256": digest, "mirrored": mirrored}
    write_json(folder / SOURCE_FILE, receipt)


if __name__ == "__main__":
    with stage("download") as settings, atomic_folder(RAW / sys.argv[1]) as folder:
        build(folder, home() / CACHE, **settings)
