"""Make rotated and time-warped copies of windows."""

from pathlib import Path

from harlab.augment.copies import write_copies
from harlab.config import targets
from harlab.config.schema import Experiment
from harlab.stages import entry
from harlab.stages.paths import Paths
from harlab.windows.window_set import WindowSet


def build(experiment: Experiment, paths: Paths, folder: Path) -> None:
    settings = {"_target_": "harlab.augment.copies.Augmentation", **experiment.augment}
    write_copies(WindowSet.load(paths.windows).values, targets.build("augment", settings), folder)


if __name__ == "__main__":
    entry.run(build, lambda paths: paths.copies)
