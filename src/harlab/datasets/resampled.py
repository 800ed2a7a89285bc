"""A data set on a regular grid: one Parquet table of segments, and an account of its rows."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from harlab.datasets.duplicates import Duplicates, without_duplicates
from harlab.datasets.trial import Tally, Trial
from harlab.errors import HarlabError
from harlab.signals import gapless_runs, resample
from harlab.storage import write_json

Reader = Callable[[Path, Tally], Iterator[Trial]]
_KEYS = ["segment", "subject", "label", "placement"]
# A grid point this many seconds before a sample is at that sample.
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Segment:
    """An unbroken, resampled stretch of one trial, with one label.

    It begins `start` seconds into its `recording`, if the reader names one. If it
    `follows`, it goes on from the segment before it, on the same grid.
    """

    subject: str
    label: str
    values: np.ndarray
    channels: tuple[str, ...]
    placement: str
    recording: str = ""
    start: float = 0
    follows: bool = False


def resample_trial(
    trial: Trial, rate: float, max_gap: float, tally: Tally, whole: bool = False
) -> Iterator[Segment]:
    """Each bout is resampled alone, so that no other label's samples enter it, unless `whole`."""
    absent_channels = len(trial.channels) - trial.values.shape[1]
    if absent_channels < 0:
        raise HarlabError(
            f"a trial has {trial.values.shape[1]} channels and {len(trial.channels)} names for "
            "them; its reader must give `channels` a name for each"
        )
    if not (isinstance(trial.label, str) or trial.recording):
        raise HarlabError("a trial with a label for each sample needs the name of its `recording`")
    for part in [trial] if whole else trial.bouts():
        for run in _gapless(part, max_gap, tally):
            regular = np.pad(resample(run.time, run.values, rate), [(0, 0), (0, absent_channels)])
            grid, label = run.time[0] + np.arange(len(regular)) / rate, run.label
            if not isinstance(label, str):
                label = label[np.searchsorted(run.time, grid + _ROUNDING, side="right") - 1]
            on_grid = replace(run, label=label, time=grid, values=regular)
            for place, bout in enumerate(on_grid.bouts()):
                yield Segment(
                    *(trial.subject, str(bout.label), bout.values, trial.channels, trial.placement),
                    recording=trial.recording,
                    start=float(bout.time[0]) if trial.recording else 0,
                    follows=place > 0,
                )


def _gapless(trial: Trial, max_gap: float, tally: Tally) -> Iterator[Trial]:
    finite = np.isfinite(trial.values).all(axis=1) & np.isfinite(trial.time)
    trial = trial if finite.all() else trial[finite]
    fresh = np.diff(trial.time, prepend=-np.inf) != 0
    trial = trial if fresh.all() else trial[fresh]
    tally.dropped["missing value"] += int((~finite).sum())
    tally.dropped["repeated timestamp"] += int((~fresh).sum())
    tally.mended["cut where time jumps back"] += int((np.diff(trial.time) < 0).sum())
    tally.mended["cut at a gap"] += int((np.diff(trial.time) > max_gap).sum())
    return (trial[run] for run in gapless_runs(trial.time, max_gap))


def write_resampled(
    read: Reader,
    source: Path,
    placement: str,
    rate: float,
    max_gap: float,
    folder: Path,
    whole: bool = False,
    duplicates: Duplicates = "refuse",
) -> None:
    """`placement` is that of the trials whose reader gives none."""
    tally = Tally()
    trials = without_duplicates(list(read(source, tally)), tally, source, duplicates)
    trials = [replace(each, placement=each.placement or placement) for each in trials]
    segments = [s for trial in trials for s in resample_trial(trial, rate, max_gap, tally, whole)]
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
    for key in _KEYS[1:]:
        table[key] = pd.Categorical([getattr(each, key) for each in segments]).take(number)
    table.to_parquet(folder / "samples.parquet", index=False, use_dictionary=_KEYS)
    places = [(each.recording, each.start, each.follows) for each in segments]
    places_table = pd.DataFrame(places, columns=["recording", "start", "follows"])
    places_table.to_parquet(folder / "segments.parquet", index=False)
    write_json(
        folder / "tally.json",
        {
            "rows_read": tally.read,
            "rows_dropped": dict(+tally.dropped),
            "mended": dict(+tally.mended),
            "notes": tally.notes,
            "people": table["subject"].nunique(),
            "segments": len(segments),
            "samples": len(table),
            "rate_hz": rate,
            **({"leaky": True} if tally.is_leaky else {}),
        },
    )


def read_segments(folder: Path) -> Iterator[Segment]:
    table = pd.read_parquet(folder / "samples.parquet")
    places = pd.read_parquet(folder / "segments.parquet").itertuples(index=False)
    channels = tuple(table.columns.drop(_KEYS))
    starts = np.flatnonzero(np.diff(table["segment"], prepend=-1))
    pieces = np.split(table[list(channels)].to_numpy(), starts[1:])
    for first, values, place in zip(table.iloc[starts].itertuples(), pieces, places, strict=True):
        yield Segment(first.subject, first.label, values, channels, first.placement, *place)
