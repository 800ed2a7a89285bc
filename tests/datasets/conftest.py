import numpy as np
import pandas as pd
import pytest

from harlab.datasets import folder
from harlab.datasets.resampled import write_resampled
from harlab.datasets.simulated import simulate
from harlab.windows.account import read_account
from harlab.windows.cutting import write_windows
from harlab.windows.task import Task
from harlab.windows.window_set import WindowSet

RATE = 25


@pytest.fixture
def table():
    """Simulated bouts at 25 Hz, each given as its activity and its seconds, with no gyroscope."""
    seeds = iter(range(10_000))

    def of(*bouts):
        parts = [simulate(name, next(seeds), RATE, seconds)[:, :3] for name, seconds in bouts]
        rows = pd.DataFrame(np.vstack(parts).round(4), columns=["acc_x", "acc_y", "acc_z"])
        rows.insert(0, "time", np.arange(len(rows)) / RATE)
        names = np.repeat([name for name, _ in bouts], [len(each) for each in parts])
        return rows.assign(label=names)

    return of


@pytest.fixture
def data(tmp_path):
    (tmp_path / "data").mkdir()
    return tmp_path / "data"


@pytest.fixture
def cut(tmp_path, data):
    """The windows of `data`, of 2 s at half overlap, and their account."""

    def of(task=None, majority=False, rate=RATE, **settings):
        def read(source, tally):
            return folder.read(source, tally, **settings)

        write_resampled(read, data, "", rate, 1, tmp_path, majority)
        own, sets = Task("labels", **task or {}), {"lab": tmp_path}
        write_windows(sets, {"lab": "lab"}, own, rate, 2 * rate, rate, majority, tmp_path)
        return WindowSet.load(tmp_path), read_account(tmp_path)

    return of
