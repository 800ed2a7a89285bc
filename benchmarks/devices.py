"""Read a week of each device's file beside other readers: `python -m benchmarks.devices`.

Each figure is of a fresh process, and the best of its rounds. A reader that fails, or returns under
99% of the samples, has none. The files take up to 1.1 GB in the temporary folder.
"""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.device_weeks import RATE, WRITERS
from benchmarks.measure import record
from benchmarks.predict import run_measured, run_predict
from benchmarks.readers import READERS

WEEK = 7 * 24
# A reader that takes longer is too far behind for another round to matter.
_ROUNDS, _SLOW_SECONDS = 3, 8
Row = tuple[str, float, str]


def read_by(reader: str, path: Path, hours: int) -> tuple[float, float] | None:
    """Seconds and peak gigabytes."""
    rounds: list[tuple[float, float]] = []
    while len(rounds) < _ROUNDS and min(rounds, default=(0, 0))[0] < _SLOW_SECONDS:
        try:
            output, _, peak = run_measured("benchmarks.readers", reader, str(path))
        except subprocess.CalledProcessError:
            return None
        seconds, samples = map(float, output.split()[-2:])
        if samples < 0.99 * hours * 3600 * RATE:
            return None
        rounds.append((seconds, peak))
    return min(rounds)


def beside_peers(path: Path, hours: int) -> Iterator[Row]:
    names = [reader.__name__ for reader, kinds in READERS.items() if path.suffix in kinds]
    read = {name: figures for name in names if (figures := read_by(name, path, hours))}
    for name, (seconds, peak) in read.items():
        yield f"{path.stem}_{name}_read_seconds", seconds, ""
        yield f"{path.stem}_{name}_read_peak_gb", peak, ""
    own, _ = read.pop("harlab")
    if read:
        yield f"{path.stem}_read_over_fastest_peer", own / min(read.values())[0], "1"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=int, default=WEEK, help="only a week is recorded")
    hours, rows = parser.parse_args().hours, list[Row]()
    for name, write in WRITERS.items():
        with tempfile.TemporaryDirectory() as folder:
            write(path := Path(folder, name), hours)
            rows += beside_peers(path, hours)
            seconds, peak = run_predict(path)
            rows += [(f"{path.stem}_seconds", seconds, "180"), (f"{path.stem}_peak_gb", peak, "3")]
            write(path, -(-hours // 10))
            rows.append((f"{path.stem}_peak_over_a_tenth", peak / run_predict(path)[1], "1.5"))
        print(name, "is measured", file=sys.stderr)
    if hours == WEEK:
        record("devices", rows)
    else:
        print(*rows, sep="\n")


if __name__ == "__main__":
    main()
