"""Compute the features of every window, and then of every augmented window."""

from pathlib import Path
from typing import Any

from harlab.augment.offline import AugmentedWindows
from harlab.features.extraction import write_features
from harlab.pipeline import targets
from harlab.stages import entry
from harlab.windows.window_set import WindowSet


def build(folder: Path, windows: Path, copies: Path, extraction: dict[str, Any]) -> None:
    augmented = AugmentedWindows.load(copies).values
    write_features(folder, WindowSet.load(windows), augmented, **targets.factories(extraction))


if __name__ == "__main__":
    entry.main("features")
