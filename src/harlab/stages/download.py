"""Fetch one data set."""

from pathlib import Path
from typing import Any

from harlab.datasets.download import download
from harlab.datasets.sources import Archive
from harlab.paths import SOURCE_FILE, cache_folder, home
from harlab.stages import entry
from harlab.storage import read_json, sha256_of, write_json


def build(folder: Path, source: dict[str, Any]) -> None:
    receipt: dict[str, object] = {"simulated": False}
    if "file" in source:  # A folder is read where it lies.
        downloads = home() / cache_folder() / "downloads"
        receipt["simulated"] = download(Archive(**source), folder, downloads)
        receipt |= {"archive": source, "sha256": sha256_of(folder / source["file"])}
    write_json(folder / SOURCE_FILE, receipt)


def holds(folder: Path, source: dict[str, Any]) -> bool:
    """Whether `folder` has this very archive unharmed, whichever code fetched it from wherever."""
    receipt = read_json(folder / SOURCE_FILE)
    if "file" not in source or "archive" not in receipt:
        return "file" not in source and "archive" not in receipt
    is_same = Archive(**receipt["archive"]) == Archive(**source)
    return is_same and receipt["sha256"] == sha256_of(folder / source["file"])


if __name__ == "__main__":
    entry.main("download")
