"""Run `dvc repro` with the given arguments, and record each stage's wall time and peak memory."""

import re
import subprocess
import sys
import threading
import time

import pandas as pd

from benchmarks.measure import FOLDER, tree_megabytes
from harlab.storage import write_csv

_SAMPLE_SECONDS = 0.5


def main() -> None:
    process = subprocess.Popen(["dvc", "repro", *sys.argv[1:]], stdout=subprocess.PIPE, text=True)
    stages = [{"stage": "start-up", "started": time.perf_counter(), "peak_mb": 0.0}]

    def follow() -> None:
        for line in process.stdout:
            print(line, end="", flush=True)
            if name := re.match(r"Running stage '(.*)'", line):
                stages.append({"stage": name[1], "started": time.perf_counter(), "peak_mb": 0.0})

    threading.Thread(target=follow).start()
    while process.poll() is None:
        stages[-1]["peak_mb"] = max(stages[-1]["peak_mb"], tree_megabytes(process))
        time.sleep(_SAMPLE_SECONDS)
    if process.returncode:
        sys.exit(process.returncode)
    table = pd.DataFrame(stages)
    table["seconds"] = table["started"].shift(-1, fill_value=time.perf_counter()) - table["started"]
    table = table[["stage", "seconds", "peak_mb"]]
    table.loc[len(table)] = ["total", table["seconds"].sum(), table["peak_mb"].max()]
    write_csv(FOLDER / "pipeline.csv", table.round({"seconds": 1, "peak_mb": 0}))


if __name__ == "__main__":
    main()
