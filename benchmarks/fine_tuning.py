"""The guide's command in a new workspace, from start to end: `python -m benchmarks.fine_tuning`.

Two simulated people did four activities for two minutes each. The steps do not depend on the data.
"""

import contextlib
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measure import record
from benchmarks.predict import RATE, run_measured
from harlab.datasets.simulated import simulate
from harlab.pipeline.workspace import create_workspace
from harlab.storage import write_text

_DATASET = """mine:
  source: {folder: recordings}
  reader: {_target_: harlab.datasets.folder.read, pattern: "{person}_{activity}.csv"}
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        create_workspace(Path.cwd())
        write_text(Path("conf/dataset/mine.yaml"), _DATASET)
        for person in (1, 2):
            for activity in ("sitting", "walking", "upstairs", "running"):
                values = simulate(activity, person, RATE, 120)[:, :3]
                rows = np.column_stack([np.arange(len(values)) / RATE, values])
                np.savetxt(f"recordings/p{person}_{activity}.csv", rows, "%.4f", ",")
        _, seconds, _ = run_measured("harlab", "train", "experiment=fine_tune", "dataset=[mine]")
    record("fine_tuning", [("seconds", seconds, "120")])


if __name__ == "__main__":
    main()
