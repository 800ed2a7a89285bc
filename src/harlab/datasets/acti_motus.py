"""The three sets that acti-motus is validated on: signals in g, and a label for each second.

HARTH (Logacjov and others, 2021) and HAR70+ (Ustad and others, 2023) are of an Axivity AX3 on the
thigh and the lower back, at 50 Hz. The third is of a SENS motion sensor on the thigh, at 12.5 Hz.
"""

import io
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from harlab.datasets.archives import as_published, members
from harlab.datasets.session import Bout, Session
from harlab.datasets.trial import Tally, Trial
from harlab.errors import HarlabError

PLACEMENTS = {"thigh": "thigh", "trunk": "lower_back"}
AXES = ["acc_x", "acc_y", "acc_z"]
# The first pattern that matches a published label's start wins. Unmatched labels are dropped.
_LABELS = {
    r"stairs \(ascending": "upstairs",
    r"stairs \(descending": "downstairs",
    "walking_stairs": "stairs",
    "standing_dynamic|shuffling": "shuffling",
    **{name: name for name in ("walking", "running", "cycling", "standing", "sitting", "lying")},
}
_PACES = ("slow", "mod", "fast")


def read(source: Path, tally: Tally, margin: float = 0, **part: Any) -> Iterator[Trial]:
    for session in read_sessions(source, tally, **part):
        yield from session.trials(tally, margin)


def read_sessions(
    source: Path,
    tally: Tally,
    folder: str,
    people: Sequence[str] | None = None,
    without: Sequence[str] = (),
) -> Iterator[Session]:
    """A session for each person, placement and setting, less the `person/label` bouts `without`."""
    names = "|".join(map(str, people)) if people else r"\w+"
    stem = rf"validations/{folder}/data"
    truths = {
        name[1]: _table(content, name[0], ["ground_truth"])
        for name, content in members(source, rf"{stem}/ground_truth/({names})\.parquet")
    }
    for name, content in members(source, rf"{stem}/({'|'.join(PLACEMENTS)})/({names})\.parquet"):
        signal = _table(content, name[0], AXES)
        tally.read += len(signal)
        # A name such as P02_2 has the signal of P02 again, with the labels of a later hour.
        subject, outside = name[2].partition("_")[0], len(signal)
        for setting, labels in _by_setting(truths.get(name[2])):
            time, seconds = _seconds(signal, labels), _seconds(labels, labels)
            kept = (time >= 0) & (time < seconds[-1] + 1)
            outside -= int(kept.sum())
            published = labels["ground_truth"].astype(str)
            published = published.mask((f"{subject}/" + published).isin(without), "")
            bouts = list(_bouts(seconds, published.to_numpy()))
            values = signal[AXES].to_numpy(np.float32)[kept]
            if kept.any():
                yield Session(subject, PLACEMENTS[name[1]], time[kept], values, bouts, setting)
        tally.dropped["outside the labelled hours"] += outside


def _table(content: bytes, name: str, columns: list[str]) -> pd.DataFrame:
    with as_published(name):
        table = pd.read_parquet(io.BytesIO(content))
    if not (isinstance(table.index, pd.DatetimeIndex) and set(columns) <= set(table)):
        raise HarlabError(f"{name.lstrip('/')} lacks the dates or {', '.join(columns)}")
    return table[table.index.notna()]  # One person's last labels have no time.


def _by_setting(truth: pd.DataFrame | None) -> list[tuple[str, pd.DataFrame]]:
    if truth is None:
        return []
    if "condition" not in truth:
        return [("", truth)]
    return [(name.replace("-", "_"), rows) for name, rows in truth.groupby("condition")]


def _seconds(table: pd.DataFrame, labels: pd.DataFrame) -> np.ndarray:
    return (table.index - labels.index[0]).total_seconds().to_numpy()


def _bouts(seconds: np.ndarray, published: np.ndarray) -> Iterator[Bout]:
    changes = np.flatnonzero((published[1:] != published[:-1]) | (np.diff(seconds) > 1)) + 1
    for first, stop in pairwise([0, *changes, len(seconds)]):
        text = published[first]
        if label := next((_LABELS[start] for start in _LABELS if re.match(start, text)), None):
            pace = end if (end := text.rpartition("_")[2]) in _PACES else ""
            yield Bout(label, seconds[first], seconds[stop - 1] + 1, pace)
