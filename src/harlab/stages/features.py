"""Compute the features of every window, and then of every augmented window."""

from pathlib import Path
from typing import Any

from harlab.augment.offline import AugmentedWindows
from harlab.features.extraction import write_features
from harlab.paths import COPIES, FEATURES, WINDOWS
from harlab.pipeline import targets
from harlab.stages.entry import stage
from harlab.storage import atomic_folder
from harlab.windows.window_set import WindowSet


def build(folder: Path, windows: Path, copies: Path, **extraction: Any) -> None:
    augmented = AugmentedWindows.load(copies).values
    write_features(folder, WindowSet.load(windows), augmented, **targets.factories(extraction))


if __name__ == "__main__":
    with stage("features") as settings, atomic_folder(FEATURES) as folder:
        build(folder, WINDOWS, COPIES, **settings)
