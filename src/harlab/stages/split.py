"""Give each window its role under each seed."""

from pathlib import Path
from typing import Literal

from harlab.paths import SPLITS, WINDOWS
from harlab.pipeline import targets
from harlab.pipeline.targets import Target
from harlab.stages.entry import stage
from harlab.storage import atomic_folder
from harlab.windows.splits import write_splits
from harlab.windows.window_set import WindowSet


def build(folder: Path, windows: Path, split: Target, seeds: list[int] | Literal["all"]) -> None:
    protocol = targets.build("split", split)
    write_splits(WindowSet.load(windows).index, protocol, None if seeds == "all" else seeds, folder)


if __name__ == "__main__":
    with stage("split") as settings, atomic_folder(SPLITS) as folder:
        build(folder, WINDOWS, **settings)
