"""A data set on a regular grid: one Parquet table of segments, and an account of its rows."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from harlab.conventions import UNKNOWN_PLACEMENT
from harlab.datasets.duplicates import overlapping, refuse_conflicts
from harlab.datasets.trial import Tally, Trial
from harlab.errors import HarlabError
from harlab.signals import gapless_runs, resample
from harlab.storage import write_json

Reader = Callable[[Path, Tally], Iterator[Trial]]
_KEYS = ["segment", "subject", "label", "placement"]


@dataclass(frozen=True)
class Segment:
    """An unbroken, resampled stretch of one trial."""

    subject: str
    label: str
    values: np.ndarray
    channels: tuple[str, ...]
    placement: str


def resample_trial(trial: Trial, rate: float, max_gap: float, tally: Tally) -> Iterator[Segment]:
    finite = np.isfinite(trial.values).all(axis=1) & np.isfinite(trial.time)
    time, values = trial.time[finite], trial.values[finite]
    fresh = np.diff(time, prepend=-np.inf) != 0
    time, values = time[fresh], values[fresh]
    tally.dropped["missing value"] += int((~finite).sum())
    tally.dropped["repeated timestamp"] += int((~fresh).sum())
    tally.mended["cut where time jumps back"] += int((np.diff(time) < 0).sum())
    tally.mended["cut at a gap"] += int((np.diff(time) > max_gap).sum())
    absent_channels = len(trial.channels) - values.shape[1]
    if absent_channels < 0:
        raise HarlabError(
            f"a trial has {values.shape[1]} channels and {len(trial.channels)} names for them; "
            "its reader must give `channels` a name for each"
        )
    for run in gapless_runs(time, max_gap):
        regular = resample(time[run], values[run], rate)
        regular = np.pad(regular, [(0, 0), (0, absent_channels)])
        yield Segment(trial.subject, trial.label, regular, trial.channels, trial.placement)


def write_resampled(
    read: Reader, source: Path, placement: str, rate: float, max_gap: float, folder: Path
) -> Tally:
    """`placement` is that of the trials whose reader gives none."""
    tally = Tally()
    trials = list(read(source, tally))
    # A copy under another person would put the same samples into training and test.
    names = [f"{each.subject}'s {each.label} (trial {at})" for at, each in enumerate(trials, 1)]
    refuse_conflicts(overlapping(trials), [each.subject for each in trials], names, source)
    segments = [each for trial in trials for each in resample_trial(trial, rate, max_gap, tally)]
    del trials  # The table below needs their memory.
    if not segments:
        raise HarlabError(f"{source} holds no usable recording")
    layouts = list(dict.fromkeys(", ".join(segment.channels) for segment in segments))
    if layouts[1:]:
        raise HarlabError(f"in {source}, some channels are {layouts[0]} and others {layouts[1]}")
    if taken := [name for name in _KEYS if name in segments[0].channels]:
        raise HarlabError(f"in {source}, a channel is called {taken[0]}; give it another name")
    table = pd.DataFrame(
        np.concatenate([segment.values for segment in segments]), columns=segments[0].channels
    )
    number = np.repeat(np.arange(len(segments)), [len(segment.values) for segment in segments])
    table["segment"] = number.astype(np.int32)
    table["subject"] = pd.Categorical([segment.subject for segment in segments]).take(number)
    table["label"] = pd.Categorical([segment.label for segment in segments]).take(number)
    placements = [segment.placement or placement for segment in segments]
    table["placement"] = pd.Categorical(placements).take(number)
    table.to_parquet(folder / "samples.parquet", index=False, use_dictionary=_KEYS)
    write_json(
        folder / "tally.json",
        {
            "rows_read": tally.read,
            "rows_dropped": dict(+tally.dropped),
            "mended": dict(+tally.mended),
            "people": table["subject"].nunique(),
            "segments": len(segments),
            "samples": len(table),
            "rate_hz": rate,
        },
    )
    return tally


def read_segments(folder: Path) -> Iterator[Segment]:
    table = pd.read_parquet(folder / "samples.parquet")
    if "placement" not in table:  # Older folders lack it.
        table["placement"] = UNKNOWN_PLACEMENT
    channels = tuple(table.columns.drop(_KEYS))
    starts = np.flatnonzero(np.diff(table["segment"], prepend=-1))
    pieces = np.split(table[list(channels)].to_numpy(), starts[1:])
    for first, values in zip(table.iloc[starts].itertuples(), pieces, strict=True):
        yield Segment(first.subject, first.label, values, channels, first.placement)
