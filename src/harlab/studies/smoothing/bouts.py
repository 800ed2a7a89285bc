"""Smoothing on long bouts of one activity, and on 10 s of stairs spliced into a walk."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from harlab.datasets.resampled import Segment
from harlab.inference import Model
from harlab.inference.smoothing import SMOOTHERS, Smoothing
from harlab.signals import cut_windows

STAIRS_SECONDS = 10
_LONGEST_WALK_SECONDS = 15


def recalled(bouts: Sequence[tuple[int, Segment]], model: Model) -> Iterator[dict[str, object]]:
    """Counts for each of one person's bouts, given with its class, under each smoothing."""
    for target, bout in bouts:
        for smoothing, labels in _labels(bout.values, model):
            right = np.count_nonzero(labels == target)
            yield {"smoothing": smoothing, "target": target, "right": right, "windows": len(labels)}


def spliced(bouts: Sequence[tuple[int, Segment]], model: Model) -> Iterator[dict[str, object]]:
    """A bout survives if windows near it count at least half of its time as stairs."""
    info, by_label = model.info, defaultdict(list)
    length, stairs = round(STAIRS_SECONDS * info.rate_hz), info.classes.index("moderate")
    for _, bout in bouts:
        if len(bout.values) >= length:
            by_label["stairs" if bout.label.endswith("stairs") else bout.label].append(bout.values)
    for number, climb in enumerate(by_label["stairs"] if by_label["walking"] else ()):
        walk = by_label["walking"][number % len(by_label["walking"])]
        walk = _middle(walk, round(_LONGEST_WALK_SECONDS * info.rate_hz))
        for smoothing, labels in _labels(np.vstack([walk, _middle(climb, length), walk]), model):
            starts = np.arange(len(labels)) * info.hop_samples - len(walk)
            near = (starts > -info.window_samples) & (starts < length)
            counted = np.count_nonzero(labels[near] == stairs) * info.hop_samples
            yield {"smoothing": smoothing, "survived": counted >= length / 2}


def mean_recall(counts: pd.DataFrame) -> pd.Series:
    """Over classes and then over data sets, for each role and smoothing."""
    sums = counts.groupby(["role", "smoothing", "dataset", "target"])[["right", "windows"]].sum()
    by_dataset = (sums["right"] / sums["windows"]).groupby(["role", "smoothing", "dataset"]).mean()
    return by_dataset.groupby(["role", "smoothing"]).mean()


def _labels(signal: np.ndarray, model: Model) -> Iterator[tuple[str, np.ndarray]]:
    windows = cut_windows(signal, model.info.window_samples, model.info.hop_samples)
    if len(windows):
        finest = model.predict_activities if model.info.activities else model.predict
        probabilities = finest(windows).astype(float)
        for name in SMOOTHERS:
            yield name, Smoothing(name, model.info)(probabilities)[1]


def _middle(values: np.ndarray, length: int) -> np.ndarray:
    return values[max(len(values) - length, 0) // 2 :][:length]
