"""Cut and label the windows of all data sets."""

from pathlib import Path
from typing import Any

from harlab.stages import entry
from harlab.stages.paths import SOURCE_FILE
from harlab.storage import read_json, write_json
from harlab.windows.cutting import write_windows
from harlab.windows.task import Task
from harlab.windows.window_set import WindowSet


def build(
    folder: Path,
    resampled: dict[str, Path],
    task: dict[str, Any],
    rate: float,
    samples: int,
    hop: int,
    majority: bool,
) -> None:
    sources = {name: read_json(path / SOURCE_FILE) for name, path in resampled.items()}
    cohorts = {name: source["cohort"] for name, source in sources.items()}
    write_windows(resampled, cohorts, Task.of(task), rate, samples, hop, majority, folder)
    write_json(folder / SOURCE_FILE, {"datasets": sources})
    index = WindowSet.load(folder).index
    print(f"{len(index):,} windows of {index['person'].nunique()} people")


if __name__ == "__main__":
    entry.main("window")
