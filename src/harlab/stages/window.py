"""Cut and label the windows of all data sets."""

from pathlib import Path

from harlab.config.schema import Experiment
from harlab.stages import entry
from harlab.stages.paths import SOURCE_FILE, Paths
from harlab.storage import read_json, write_json
from harlab.windows.window_set import WindowSet, write_windows


def build(experiment: Experiment, paths: Paths, folder: Path) -> None:
    sources = {name: read_json(path / SOURCE_FILE) for name, path in paths.resampled.items()}
    cohorts = {name: source["cohort"] for name, source in sources.items()}
    window = experiment.window
    write_windows(
        paths.resampled, cohorts, experiment.task, window.rate, window.samples, window.hop, folder
    )
    write_json(folder / SOURCE_FILE, {"datasets": sources})
    index = WindowSet.load(folder).index
    print(f"{len(index):,} windows of {index['person'].nunique()} people")


if __name__ == "__main__":
    entry.run(build, lambda paths: paths.windows)
