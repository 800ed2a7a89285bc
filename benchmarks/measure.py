"""Timing, memory, and the table that each benchmark leaves in `reports/benchmarks/`."""

import contextlib
import subprocess
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd
import psutil

from harlab.storage import write_csv

FOLDER = Path("reports/benchmarks")


def best_seconds(rivals: dict[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """The best time of each, taking turns so that a slow moment does not fall on one alone."""
    best = dict.fromkeys(rivals, float("inf"))
    for _ in range(rounds):
        for name, work in rivals.items():
            started = time.perf_counter()
            work()
            best[name] = min(best[name], time.perf_counter() - started)
    return best


def tree_megabytes(process: subprocess.Popen) -> float:
    """The memory of a process and its descendants, with shared pages counted once."""
    total = 0
    with contextlib.suppress(psutil.Error):
        root = psutil.Process(process.pid)
        for member in [root, *root.children(recursive=True)]:
            with contextlib.suppress(psutil.Error):
                total += member.memory_full_info().pss
    return total / 1e6


def record(name: str, rows: Iterable[tuple[str, float, str]]) -> None:
    table = pd.DataFrame(rows, columns=["measure", "value", "target"]).round(3)
    write_csv(FOLDER / f"{name}.csv", table)
    print(table.to_markdown(index=False), flush=True)
