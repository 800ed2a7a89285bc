"""Cut and label the windows of all data sets."""

from pathlib import Path
from typing import Any

from harlab.paths import RESAMPLED, WINDOWS
from harlab.stages.entry import stage
from harlab.storage import atomic_folder
from harlab.windows.account import read_account
from harlab.windows.cutting import write_windows
from harlab.windows.task import Task


def build(
    folder: Path,
    resampled: dict[str, Path],
    task: dict[str, Any],
    cohorts: dict[str, str],
    rate: float,
    samples: int,
    hop: int,
    majority: bool,
) -> None:
    write_windows(resampled, cohorts, Task.of(task), rate, samples, hop, majority, folder)


if __name__ == "__main__":
    with stage("window") as settings, atomic_folder(WINDOWS) as folder:
        build(folder, {name: RESAMPLED / name for name in settings["cohorts"]}, **settings)
        print(read_account(folder))
