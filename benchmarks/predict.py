"""Time `harlab predict` on simulated recordings: `python -m benchmarks.predict`.

Every figure is of a fresh process, start-up included, except the two bare ones, which leave
imports out. Those of the minute and the day are medians. The files take 1.2 GB in the
temporary folder.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

from harlab.inference import Model
from harlab.signals import cut_windows
from harlab.storage import write_csv

RATE = 50
_BLOCK_SECONDS = 1000
_ROUNDS = 7
_MEASURE = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], check=True)
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def write_simulated(path: Path, seconds: int) -> None:
    """A noisy bounce. One block of rows is repeated under a rising prefix of the time."""
    elapsed = np.arange(min(seconds, _BLOCK_SECONDS) * RATE) / RATE
    values = np.random.default_rng(0).normal(0, 0.05, (len(elapsed), 3))
    values[:, 2] += 1 + 0.3 * np.sin(2 * np.pi * 1.8 * elapsed)
    rows = [
        f"@{t:06.2f},{x:.4f},{y:.4f},{z:.4f}\n".encode()
        for t, (x, y, z) in zip(elapsed, values, strict=True)
    ]
    with path.open("wb") as file:
        file.write(b"time,x,y,z\n")
        for block, first in enumerate(range(0, seconds, _BLOCK_SECONDS)):
            file.write(b"".join(rows[: (seconds - first) * RATE]).replace(b"@", b"%d" % block))


def run_measured(module: str, *arguments: str) -> tuple[str, float, float]:
    """Its output, wall seconds and peak gigabytes."""
    # A child's peak memory starts from its parent's, so a small process stands between.
    command = [sys.executable, "-c", _MEASURE, sys.executable, "-m", module, *arguments]
    # pip compiles what it installs, so no user's run waits for that.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    *output, seconds, peak = subprocess.check_output(command, env=environment, text=True).split()
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return " ".join(output), float(seconds), int(peak) * bytes_per_unit / 1e9


def run_predict(path: Path) -> tuple[float, float]:
    """Wall seconds and peak gigabytes."""
    return run_measured("harlab", "predict", str(path), "--json")[1:]


def run_bare(path: Path) -> tuple[float, float]:
    """Seconds for `pandas.read_csv`, and for the model on that table's windows in batches."""
    model = Model()
    started = time.perf_counter()
    table = pd.read_csv(path)
    reading = time.perf_counter() - started
    signal = np.zeros((len(table), 6), np.float32)
    signal[:, :3] = table[["x", "y", "z"]]
    windows = cut_windows(signal, model.info.window_samples, model.info.hop_samples)
    started = time.perf_counter()
    model.predict(windows)
    return reading, time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default="reports/benchmarks/predict.csv")
    out = parser.parse_args().out
    with tempfile.TemporaryDirectory() as folder:
        minute, day, week = (Path(folder, f"{name}.csv") for name in ("minute", "day", "week"))
        for path, seconds in ((minute, 60), (day, 86400), (week, 7 * 86400)):
            write_simulated(path, seconds)
        short_seconds = median(run_predict(minute)[0] for _ in range(_ROUNDS))
        week_seconds, week_peak = run_predict(week)
        _, day_peak = run_predict(day)
        turns = [(run_predict(day)[0], *run_bare(day)) for _ in range(_ROUNDS)]
        day_seconds, reading, inference = np.median(turns, axis=0)
    rows = [
        ("short_file_seconds", short_seconds, 0.5),
        ("day_bare_read_seconds", reading, None),
        ("day_bare_inference_seconds", inference, None),
        ("day_seconds", day_seconds, None),
        ("day_over_bare", day_seconds / (reading + inference), 1.4),
        ("day_peak_gb", day_peak, 1),
        ("week_seconds", week_seconds, None),
        ("week_over_day_per_hour", week_seconds / 7 / day_seconds, 1),
        ("week_peak_gb", week_peak, 2),
    ]
    table = pd.DataFrame(rows, columns=["measure", "value", "target"]).round(3)
    write_csv(out, table)
    print(table.to_string(index=False, na_rep=""))


if __name__ == "__main__":
    main()
