"""Dated time in equal epochs of the local clock."""

from collections.abc import Iterator

import numpy as np

from harlab.inference.spans import accrued
from harlab.summary.entries import Entry
from harlab.summary.history import local_edges

# Columns of equal length, in the order of time. `local` is the clock at each epoch's start and
# `unix` the true time, both in seconds since 1970. The others are sums, such as seconds.
Epochs = dict[str, np.ndarray]
CLASS, ACTIVITY = "class ", "activity "
_QUARTER = 900


def epochs_of(entries: list[Entry], seconds: int) -> Epochs:
    """Only those that a recording touches, and no column at all if none has dates."""
    parts = [_of_entry(entry, seconds) for entry in entries if entry.recording.start]
    if not parts:
        return {}
    return merged(
        {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}, seconds
    )


def merged(epochs: Epochs, seconds: int) -> Epochs:
    """Into epochs of this length. An hour that comes twice stays two."""
    late = epochs["local"] % seconds
    unix, firsts, rows = np.unique(epochs["unix"] - late, return_index=True, return_inverse=True)
    sums = {
        name: np.bincount(rows, values).astype(np.float32)
        for name, values in epochs.items()
        if name not in ("local", "unix")
    }
    return {"local": (epochs["local"] - late)[firsts], "unix": unix, **sums}


def dates_of(epochs: Epochs) -> np.ndarray:
    return epochs["local"].astype("M8[s]").astype("M8[D]")


def _of_entry(entry: Entry, seconds: int) -> Epochs:
    timeline, edges = entry.timeline, local_edges(entry.recording, entry.measured.duration, seconds)
    # A start that was rounded leaves a sliver before the first whole epoch.
    edges = edges[np.r_[True, np.diff(edges) > 1e-3]]
    middles = (edges[:-1] + edges[1:]) / 2
    local = entry.recording.local_seconds(middles)
    ahead = np.round((local - middles - entry.unix_start) / _QUARTER).astype(np.int64) * _QUARTER
    starts = (local // seconds).astype(np.int64) * seconds
    epochs = {"local": starts, "unix": starts - ahead}
    for name, rate in _rates(entry):
        sums = accrued(timeline.end - timeline.seconds, timeline.end, rate, edges)
        epochs[name] = np.diff(sums).astype(np.float32)
    for name, spans in (("not_worn", entry.not_worn), ("unclassified", entry.unclassified)):
        epochs[f"{name}_seconds"] = spans.overlap(edges[:-1], edges[1:])
    return epochs


def _rates(entry: Entry) -> Iterator[tuple[str, np.ndarray]]:
    timeline, info = entry.timeline, entry.info
    yield "wear_seconds", np.ones(len(timeline))
    for number, name in enumerate(info.classes):
        yield CLASS + name, timeline.labels == number
    for number, name in enumerate(info.activities):
        yield ACTIVITY + name, timeline.activities == number
    yield "steps", entry.cadence / 60
    yield from entry.rates.items()
