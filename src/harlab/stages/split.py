"""Give each window its role under each seed."""

from pathlib import Path

from harlab.config import targets
from harlab.config.schema import Experiment
from harlab.stages import entry
from harlab.stages.paths import Paths
from harlab.windows.splits import write_splits
from harlab.windows.window_set import WindowSet


def build(experiment: Experiment, paths: Paths, folder: Path) -> None:
    seeds = None if experiment.seeds == "all" else experiment.seeds
    protocol = targets.build("split", experiment.split)
    write_splits(WindowSet.load(paths.windows).index, protocol, seeds, folder)


if __name__ == "__main__":
    entry.run(build, lambda paths: paths.splits)
