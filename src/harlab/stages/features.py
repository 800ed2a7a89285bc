"""Compute the features of every window, and then of every augmented window."""

from pathlib import Path
from typing import Any

from harlab.features.extraction import write_features
from harlab.pipeline import targets
from harlab.stages import entry


def build(folder: Path, windows: Path, copies: Path, extraction: dict[str, Any]) -> None:
    write_features(folder, windows, copies, **targets.factories(extraction))


if __name__ == "__main__":
    entry.main("features")
