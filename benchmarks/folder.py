"""Folders of 912 small simulated tables, wide and narrow, against NumPy's `loadtxt`."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measure import best_seconds, record
from harlab.datasets.folder import read
from harlab.datasets.simulated import simulate
from harlab.datasets.trial import Tally

RATE = 25


def write(folder: Path, columns: int, seconds: float) -> None:
    for number, (activity, person, take) in enumerate(product(range(19), range(8), range(6))):
        devices = [
            simulate("walking", 8 * number + each, RATE, seconds)
            for each in range(columns // 6 + 1)
        ]
        (folder / f"{activity}/{person}").mkdir(parents=True, exist_ok=True)
        np.savetxt(
            folder / f"{activity}/{person}/{take}.txt", np.hstack(devices)[:, :columns], "%.5g", ","
        )


def ratios(columns: int, seconds: float) -> Iterator[tuple[str, float, str]]:
    with TemporaryDirectory() as scratch:
        write(folder := Path(scratch), columns, seconds)

        def ours(channels: str | None, **options: object) -> object:
            settings = {"channels": channels, "options": {"rate": RATE, **options}}
            return list(read(folder, Tally(), pattern="{activity}/{person}/*", **settings))

        times = best_seconds(
            {
                "NumPy": lambda: [
                    np.loadtxt(each, delimiter=",") for each in folder.rglob("*.txt")
                ],
                "all channels": lambda: ours("all"),
                "one device": lambda: ours(None, columns=[1, 2, 3]),
            },
            rounds=2,
        )
    plain = times.pop("NumPy")
    for name, each in times.items():
        yield f"{columns} columns, {seconds * RATE:g} rows: {name} / NumPy", each / plain, "<= 5"


def main() -> None:
    record("folder", [row for shape in ((45, 5), (3, 10), (3, 120)) for row in ratios(*shape)])


if __name__ == "__main__":
    main()
