"""Write `simulated_walk.csv`: a simulated person sits, walks and then runs."""

from pathlib import Path

import numpy as np
import pandas as pd

from harlab.datasets.simulated import simulate

FILE = Path(__file__).with_name("simulated_walk.csv")
RATE_HZ = 20
SECONDS = {"sitting": 30, "walking": 60, "running": 30}
START = pd.Timestamp("2025-01-01 09:00", tz="UTC")


def recording() -> pd.DataFrame:
    """Unix time, and acceleration with gravity."""
    bouts = [simulate(activity, 1, RATE_HZ, seconds) for activity, seconds in SECONDS.items()]
    table = pd.DataFrame(np.vstack(bouts)[:, :3], columns=["x (g)", "y (g)", "z (g)"])
    table.insert(0, "time (s)", START.timestamp() + table.index / RATE_HZ)
    return table.round(3)


if __name__ == "__main__":
    recording().to_csv(FILE, index=False, lineterminator="\n")
