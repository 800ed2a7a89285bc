"""Cut resampled data sets into labelled windows."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np
import pandas as pd

from harlab.datasets.resampled import Segment, read_segments
from harlab.errors import HarlabError
from harlab.signals import cut_windows
from harlab.windows.task import Task
from harlab.windows.window_set import Problem, WindowSet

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
    pieces, rows, counts, channels = [], [], [], set()
    for dataset, source in resampled.items():
        cohort, segments = cohorts[dataset], dict(enumerate(read_segments(source)))
        own = task.for_labels(each.label for each in segments.values())
        kept = {n: s for n, s in segments.items() if own.class_of(s.label, dataset) is not None}
        for numbers in _runs(kept, majority):
            windows, owners = _cut([kept[number] for number in numbers], samples, hop)
            pieces.append(windows)
            for owner, owned in groupby(owners.tolist()):
                number = numbers[owner]
                segment = kept[number]
                who = dataset, cohort, segment.subject, f"{cohort}/{segment.subject}"
                rows.append((*who, segment.label, None, number, segment.placement))
                counts.append(len(list(owned)))
                channels.add(segment.channels)
    table = pd.DataFrame(rows, columns=_COLUMNS)
    if empty := [name for name in resampled if name not in set(table["dataset"])]:
        raise HarlabError(
            f"{empty[0]} gives no window of {samples / rate:g} s for task {task.name}"
        )
    shared = min(channels, key=len)
    if any(each[: len(shared)] != shared for each in channels):
        raise HarlabError(f"{', '.join(resampled)} differ in their channels and cannot be pooled")
    if len(channels) > 1:
        print(f"Only the channels that all data sets have are used: {', '.join(shared)}")
    task = task.for_labels(table["label"])
    table["target"] = list(map(task.class_of, table["label"], table["dataset"]))
    if task.activities:
        table["activity"] = list(map(task.fine_activity_of, table["label"], table["dataset"]))
    problem = Problem(
        task.name,
        list(task.classes),
        list(shared),
        rate,
        samples,
        hop,
        task.class_by_fine_activity,
        task.parts,
    )
    values = np.concatenate([each[..., : len(shared)] for each in pieces if len(each)])
    WindowSet(problem, values, table.loc[table.index.repeat(counts)]).save(folder)


def _runs(segments: Mapping[int, Segment], joined: bool) -> Iterator[list[int]]:
    """The numbers of the segments that are cut as one signal."""

    def run_of(number: int) -> object:
        return (segments[number].subject, segments[number].placement) if joined else number

    return (list(numbers) for _, numbers in groupby(segments, run_of))


def _cut(segments: Sequence[Segment], samples: int, hop: int) -> tuple[np.ndarray, np.ndarray]:
    """The windows, and for each the place of its first segment with the commonest label."""
    windows = cut_windows(np.concatenate([each.values for each in segments]), samples, hop)
    lengths = np.array([len(each.values) for each in segments])
    ends, starts = lengths.cumsum(), np.arange(len(windows))[:, None] * hop
    shared = (np.minimum(ends, starts + samples) - np.maximum(ends - lengths, starts)).clip(0)
    labels = np.array([each.label for each in segments])
    of_label = shared @ (labels[:, None] == labels)
    return windows, (of_label * (shared > 0)).argmax(1)
