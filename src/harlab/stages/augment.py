"""Offline augmentation: rotated and time-warped copies of windows."""

from pathlib import Path
from typing import Any

from harlab.augment.offline import Augmentation, write_copies
from harlab.pipeline import targets
from harlab.stages import entry
from harlab.windows.window_set import WindowSet


def build(folder: Path, windows: Path, augment: dict[str, Any]) -> None:
    augmentation = targets.build("augment", {"_target_": Augmentation, **augment})
    write_copies(WindowSet.load(windows).values, augmentation, folder)


if __name__ == "__main__":
    entry.main("augment")
