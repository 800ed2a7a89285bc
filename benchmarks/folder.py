"""A folder of 912 small simulated tables with 45 columns, against NumPy's `loadtxt`."""

from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measure import best_seconds, record
from harlab.datasets.folder import read
from harlab.datasets.simulated import simulate
from harlab.datasets.trial import Tally

RATE = 25


def main() -> None:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for number, (activity, person, take) in enumerate(product(range(19), range(8), range(6))):
            devices = [simulate("walking", 8 * number + each, RATE, 5) for each in range(8)]
            (folder / f"{activity}/{person}").mkdir(parents=True, exist_ok=True)
            np.savetxt(
                folder / f"{activity}/{person}/{take}.txt", np.hstack(devices)[:, :45], "%.5g", ","
            )

        def ours(channels: str | None, **options: object) -> object:
            settings = {"channels": channels, "options": {"rate": RATE, **options}}
            return list(read(folder, Tally(), pattern="{activity}/{person}/*", **settings))

        seconds = best_seconds(
            {
                "NumPy": lambda: [
                    np.loadtxt(each, delimiter=",") for each in folder.rglob("*.txt")
                ],
                "all channels": lambda: ours("all"),
                "one device": lambda: ours(None, columns=[1, 2, 3], gyro_columns=[4, 5, 6]),
            },
            rounds=2,
        )
    plain = seconds.pop("NumPy")
    ratios = [(f"{name} / NumPy", each / plain, "<= 5") for name, each in seconds.items()]
    record("folder", [("NumPy, seconds", plain, ""), *ratios])


if __name__ == "__main__":
    main()
