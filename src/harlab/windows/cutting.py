"""Cut resampled data sets into labelled windows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import groupby
from pathlib import Path

import numpy as np
import pandas as pd

from harlab.datasets.resampled import Segment, read_segments
from harlab.errors import HarlabError
from harlab.signals import cut_windows
from harlab.storage import read_json
from harlab.windows.account import check_classes, write_account
from harlab.windows.task import Task
from harlab.windows.window_set import LEAKY, NO_CLASS, Problem, WindowSet

_COLUMNS = ["dataset", "cohort", "subject", "person", "label", "target", "segment", "placement"]


def write_windows(
    resampled: Mapping[str, Path],
    cohorts: Mapping[str, str],
    task: Task,
    rate: float,
    samples: int,
    hop: int,
    majority: bool,
    folder: Path,
) -> None:
    """No window spans two people or placements, nor, without `majority`, two labels or a gap."""
    segments = {
        name: [replace(s, label=s.label or task.background or "") for s in read_segments(source)]
        for name, source in resampled.items()
    }
    task = task.for_labels(s.label for own in segments.values() for s in own if s.label)
    bouts = pd.concat(
        [_bouts(own, name, cohorts[name], task, rate) for name, own in segments.items()],
        ignore_index=True,
    )
    every = [each for own in segments.values() for each in own]
    pieces, owners, offsets = [], [np.empty(0, int)], [np.empty(0, int)]
    is_kept = bouts["target"].to_numpy() != NO_CLASS
    for numbers in _runs(bouts, majority):
        windows, places, own = _cut([every[number] for number in numbers], samples, hop)
        if (kept := is_kept[numbers[places]]).any():
            pieces.append(windows if kept.all() else windows[kept])
            owners.append(numbers[places][kept])
            offsets.append(own[kept])
    owner = np.concatenate(owners)
    bouts["windows"] = np.bincount(owner, minlength=len(bouts))
    check_classes(bouts, task, samples / rate, rate)
    channels = _shared_channels({every[at].channels for at in np.unique(owner)}, list(resampled))
    index = _index(bouts.iloc[owner], np.concatenate(offsets) / rate, task)
    if any(read_json(source / "tally.json").get("leaky") for source in resampled.values()):
        index[LEAKY] = True
    problem = Problem(
        task.name,
        list(task.classes),
        list(channels),
        rate,
        samples,
        hop,
        task.class_by_fine_activity,
        task.parts,
    )
    values = np.concatenate([each[..., : len(channels)] for each in pieces])
    WindowSet(problem, values, index, _timeline(bouts)).save(folder)
    write_account(folder, bouts, problem, resampled, majority)


def _bouts(
    segments: Sequence[Segment], dataset: str, cohort: str, task: Task, rate: float
) -> pd.DataFrame:
    """A row for each segment."""
    keys = "subject", "label", "placement", "recording", "start", "follows"
    table = pd.DataFrame({key: [getattr(each, key) for each in segments] for key in keys})
    class_of = cache(partial(task.class_of, dataset=dataset))
    targets = [class_of(label) if label else None for label in table["label"]]
    return table.assign(
        dataset=dataset,
        cohort=cohort,
        person=f"{cohort}/" + table["subject"],
        target=[NO_CLASS if each is None else each for each in targets],
        segment=range(len(table)),
        seconds=[len(each.values) / rate for each in segments],
    )


def _runs(bouts: pd.DataFrame, majority: bool) -> Iterator[np.ndarray]:
    """The numbers of the segments that are cut as one signal.

    With `majority`, trials of no named recording are joined for each person and placement.
    """
    runs, is_joined = (~bouts["follows"]).cumsum(), majority & (bouts["recording"] == "")
    who = zip(bouts["dataset"], bouts["subject"], bouts["placement"], strict=True)
    keys = [own if joined else run for own, joined, run in zip(who, is_joined, runs, strict=True)]
    numbers = np.flatnonzero(~is_joined | (bouts["target"] != NO_CLASS))
    return (np.array(list(own)) for _, own in groupby(numbers, keys.__getitem__))


def _cut(
    segments: Sequence[Segment], samples: int, hop: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The windows, the segment that labels each, and the samples from its start to the window's.

    That segment is the first in the window that has the window's commonest label.
    """
    windows = cut_windows(np.concatenate([each.values for each in segments]), samples, hop)
    firsts = np.arange(len(windows)) * hop
    if len(segments) == 1:
        return windows, np.zeros(len(windows), int), firsts
    lengths = np.array([len(each.values) for each in segments])
    labels, names = pd.factorize(np.array([each.label for each in segments]))
    of_sample, counts = np.repeat(labels, lengths), np.empty((len(windows), len(names)), int)
    for label in range(len(names)):
        before = np.r_[0, np.cumsum(of_sample == label)]
        counts[:, label] = before[firsts + samples] - before[firsts]
    is_commonest = counts == counts.max(axis=1, keepdims=True)
    places = np.searchsorted(lengths.cumsum(), firsts, side="right")
    while (is_rarer := ~is_commonest[np.arange(len(windows)), labels[places]]).any():
        places += is_rarer
    return windows, places, firsts - (lengths.cumsum() - lengths)[places]


def _shared_channels(layouts: set[tuple[str, ...]], datasets: list[str]) -> tuple[str, ...]:
    shared = min(layouts, key=len)
    if any(each[: len(shared)] != shared for each in layouts):
        raise HarlabError(f"{', '.join(datasets)} differ in their channels and cannot be pooled")
    if len(layouts) > 1:
        print(f"Only the channels that all data sets have are used: {', '.join(shared)}")
    return shared


def _index(owners: pd.DataFrame, offsets: np.ndarray, task: Task) -> pd.DataFrame:
    index = owners[_COLUMNS].reset_index(drop=True)
    if task.activities:
        activity_of = cache(task.fine_activity_of)
        index["activity"] = list(map(activity_of, index["label"], index["dataset"]))
    names = owners["recording"].mask(
        owners["recording"] == "", "segment " + owners["segment"].astype(str)
    )
    return index.assign(recording=names.to_numpy(), start=owners["start"].to_numpy() + offsets)


def _timeline(bouts: pd.DataFrame) -> pd.DataFrame:
    continuous = bouts[bouts.groupby("dataset")["follows"].transform("any")]
    timeline = continuous.assign(end=continuous["start"] + continuous["seconds"])
    return timeline[["dataset", "recording", "person", "start", "end", "target"]]
