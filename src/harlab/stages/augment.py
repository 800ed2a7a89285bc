"""Offline augmentation: rotated and time-warped copies of windows."""

from pathlib import Path
from typing import Any

from harlab.augment.offline import Augmentation, write_copies
from harlab.channels import triads
from harlab.paths import COPIES, WINDOWS
from harlab.pipeline import targets
from harlab.stages.entry import stage
from harlab.storage import atomic_folder
from harlab.windows.window_set import WindowSet


def build(folder: Path, windows: Path, augment: dict[str, Any]) -> None:
    augmentation = targets.build("augment", {"_target_": Augmentation, **augment})
    window_set = WindowSet.load(windows)
    channels = window_set.problem.channels
    if augmentation.share and augmentation.max_degrees != 0 and not triads(channels):
        print("No channels are a sensor's three axes, so augmented copies are not rotated.")
    write_copies(window_set.values, channels, augmentation, folder)


if __name__ == "__main__":
    with stage("augment") as settings, atomic_folder(COPIES) as folder:
        build(folder, WINDOWS, **settings)
