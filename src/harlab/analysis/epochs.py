"""The table of epochs on the local clock, from which hours, days and bouts are summed."""

import numpy as np

from harlab.analysis.summary import Analysis
from harlab.inference.spans import Spans
from harlab.recordings.zones import DAY

# Columns of equal length. `local` is the clock at each epoch's start and `unix` the true time, both
# in seconds since 1970. The others are the sums of `Prediction.epoch_columns`.
Epochs = dict[str, np.ndarray]
# A zone's clock changes on a quarter of an hour, and by whole quarters.
QUARTER_SECONDS = 900
_CLOCKS = "local", "unix"


def epochs_of(analyses: list[Analysis], seconds: int, dtype: type = np.float32) -> Epochs:
    """Each dated recording's epochs in turn, or no columns. `seconds` divides 15 minutes.

    Shorter epochs than that leave out gaps of over a day, so that they cost by the samples.
    """
    parts = [
        _epochs(each, _edges(each, seconds, *span), seconds, dtype)
        for each in analyses
        if each.recording.start
        for span in _spans(each, seconds)
    ]
    names = parts[0] if parts else ()
    return {name: np.concatenate([part[name] for part in parts]) for name in names}


def merged(epochs: Epochs, seconds: int) -> Epochs:
    """Sum into epochs of this length, in the order of time. An hour that comes twice stays two."""
    if not epochs:
        return {}
    late = epochs["local"] % seconds
    unix, firsts, rows = np.unique(epochs["unix"] - late, return_index=True, return_inverse=True)
    return {"local": (epochs["local"] - late)[firsts], "unix": unix, **summed(epochs, rows)}


def summed(epochs: Epochs, groups: np.ndarray) -> dict[str, np.ndarray]:
    """Each quantity's sum in each group, given the number of every epoch's group."""
    quantities = ((name, each) for name, each in epochs.items() if name not in _CLOCKS)
    return {name: np.bincount(groups, each).astype(each.dtype) for name, each in quantities}


def dates_of(epochs: Epochs) -> np.ndarray:
    return epochs["local"].astype("M8[s]").astype("M8[D]")


def _spans(analysis: Analysis, seconds: int) -> Spans:
    left_out = analysis.unclassified.longer_than(DAY) if seconds < QUARTER_SECONDS else Spans()
    if seconds < 60:  # Bouts need only the time that was worn.
        left_out |= analysis.not_worn.longer_than(DAY)
    return Spans([0], [analysis.duration]) - left_out


def _epochs(analysis: Analysis, edges: np.ndarray, seconds: int, dtype: type) -> Epochs:
    middles = (edges[:-1] + edges[1:]) / 2
    local = analysis.recording.local_seconds(middles)
    quarters = np.round((local - middles - analysis.unix_start) / QUARTER_SECONDS).astype(np.int64)
    starts = (local // seconds).astype(np.int64) * seconds
    sums: Epochs = {name: each.astype(dtype) for name, each in analysis.epoch_columns(edges)}
    return {"local": starts, "unix": starts - quarters * QUARTER_SECONDS, **sums}


def _edges(analysis: Analysis, step: int, start: float, end: float) -> np.ndarray:
    """The start and the end, each change of the clock between, and each whole `step` on that."""
    changes = [moment for moment, _ in analysis.recording.clock_changes if start < moment < end]
    settings = np.array([start, *changes])
    firsts = settings - analysis.recording.local_seconds(settings) % step
    ticks = [np.arange(*span, step) for span in zip(firsts, [*changes, end], strict=True)]
    edges = np.unique(np.concatenate([settings, *ticks, [end]]).clip(start, end))
    # A start that was rounded leaves a sliver before the first whole epoch.
    return edges[np.r_[True, np.diff(edges) > 1e-3]]
