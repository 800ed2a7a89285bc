"""WISDM Activity Prediction v1.1 (Kwapisz, Weiss and Moore, 2010): m/s², about 20 Hz."""

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from harlab.conventions import CHANNELS, STANDARD_GRAVITY
from harlab.datasets.archives import members
from harlab.datasets.trial import Tally, Trial

_AXES = ["x", "y", "z"]
_COLUMNS = ["user", "activity", "nanoseconds", *_AXES]
_NOMINAL_HZ = 20
_FAULTS = {
    "incomplete record": lambda rows: rows.isna().any(axis=1),
    "timestamp 0": lambda rows: rows["nanoseconds"] == 0,
    "all axes 0": lambda rows: (rows[_AXES] == 0).all(axis=1),
    "exact duplicate": lambda rows: rows.duplicated(),
}


def read(source: Path, tally: Tally) -> Iterator[Trial]:
    rows = _clean(read_records(source, tally), tally)
    labels = rows[["user", "activity"]]
    for _, run in rows.groupby(labels.ne(labels.shift()).any(axis=1).cumsum()):
        nanoseconds = run["nanoseconds"].to_numpy()
        yield Trial(
            subject=str(int(run["user"].iloc[0])),
            label=run["activity"].iloc[0].lower(),
            time=(nanoseconds - nanoseconds[0]) / 1e9,
            values=run[_AXES].to_numpy() / STANDARD_GRAVITY,
            placement="front_pocket",
        )


def read_records(source: Path, tally: Tally) -> pd.DataFrame:
    """Every record of the raw file, with NaN where a field is missing or not a number."""
    _, text = next(members(source, r"WISDM_ar_v1\.1_raw\.txt"))
    tally.mended["two records on a line"] += len(re.findall(rb";[ \t]*\d", text))
    tally.mended["comma after the last field"] += text.count(b",;")
    tally.mended["blank line"] += len(re.findall(rb"\n(?=\r?\n)", text))
    # A record ends at either mark: one line lacks its semicolon, and some hold two records.
    text = text.replace(b",;", b";").replace(b";", b"\n")
    rows = pd.read_csv(io.BytesIO(text), names=_COLUMNS, usecols=range(6), low_memory=False)
    numeric = rows.columns.drop("activity")
    rows[numeric] = rows[numeric].apply(pd.to_numeric, errors="coerce")
    tally.read += len(rows)
    return rows


def _clean(rows: pd.DataFrame, tally: Tally, reasons: Iterable[str] = _FAULTS) -> pd.DataFrame:
    for reason in reasons:
        faulty = _FAULTS[reason](rows)
        tally.dropped[reason] += int(faulty.sum())
        rows = rows[~faulty]
    return rows


def read_as_logged(source: Path, tally: Tally) -> Iterator[Trial]:
    """WISDM as design B takes it: each row is the next sample at 20 Hz, whatever its timestamp."""
    for trial in read(source, tally):
        yield replace(trial, time=np.arange(len(trial.time)) / _NOMINAL_HZ)


def read_sorted(source: Path, tally: Tally) -> Iterator[Trial]:
    """As WHAR Arena takes it: all rows of a person's activity, sorted by time, as one run at 20 Hz.

    Rows with the same timestamp are averaged.
    """
    rows = _clean(read_records(source, tally), tally, ["incomplete record", "timestamp 0"])
    means = rows.groupby(["user", "activity", "nanoseconds"]).mean()
    tally.dropped["repeated timestamp"] += len(rows) - len(means)
    for (user, activity), run in means.groupby(["user", "activity"]):
        time, values = np.arange(len(run)) / _NOMINAL_HZ, run.to_numpy() / STANDARD_GRAVITY
        yield Trial(str(int(user)), activity.lower(), time, values, CHANNELS[:3], "front_pocket")
