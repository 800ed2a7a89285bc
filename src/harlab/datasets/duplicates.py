"""Find recordings that repeat each other, in whole or in part."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from harlab.datasets.trial import Tally, Trial
from harlab.errors import HarlabError

# Sensor noise makes it all but impossible that so many changing samples agree by chance.
_RUN = 25
# A coarse sensor at rest does repeat itself, so a run counts only if it has this many values.
_FEWEST_DISTINCT = 12
_BLOCK = 4096
_THREADS = 2
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def overlapping(trials: Sequence[Trial]) -> list[tuple[int, ...]]:
    """The places in `trials` of each group that shares a run of samples, at any offset."""
    with ThreadPoolExecutor(_THREADS) as pool:
        runs = list(pool.map(_fingerprints, [trial.values[:, :3] for trial in trials]))
    if not runs:
        return []
    places = np.repeat(np.arange(len(runs)), [len(each) for each in runs])
    table = pd.DataFrame({"run": np.concatenate(runs), "place": places})
    shared = table[table.duplicated("run", keep=False)]
    return sorted(set(shared.groupby("run")["place"].agg(tuple)))


def without_copies(trials: Sequence[Trial], tally: Tally) -> list[Trial]:
    """All trials that share samples are dropped, as nothing tells which person or label is true."""
    repeated = {place for group in overlapping(trials) for place in group}
    tally.dropped["duplicate recording"] += sum(len(trials[place].time) for place in repeated)
    return [trial for place, trial in enumerate(trials) if place not in repeated]


def refuse_conflicts(
    groups: Sequence[Sequence[int]], owners: Sequence[object], names: Sequence[str], source: Path
) -> None:
    """Raise one error that names all the groups whose members have different `owners`."""
    mixed = [set(each) for each in groups if len({owners[place] for place in each}) > 1]
    # Where only some copies overlap, their group lies within a larger one.
    largest = [sorted(each) for each in mixed if not any(each < other for other in mixed)]
    if conflicts := dict.fromkeys(" and ".join(names[at] for at in each) for each in largest):
        raise HarlabError(
            f"in {source}, {'; '.join(conflicts)} hold the same samples; leave out the wrong ones"
        )


def _fingerprints(values: np.ndarray) -> np.ndarray:
    """A hash of each different run of samples that is varied enough to be told from others."""
    if len(values) < _RUN:
        return np.empty(0, np.uint64)
    samples = np.zeros(len(values), np.uint64)
    for axis in values.T:
        samples = samples * _MIXER + pd.util.hash_array(np.ascontiguousarray(axis))
    runs = np.lib.stride_tricks.sliding_window_view(samples, _RUN)
    blocks = (np.sort(runs[at : at + _BLOCK]) for at in range(0, len(runs), _BLOCK))
    distinct = 1 + np.concatenate([np.count_nonzero(np.diff(each), axis=1) for each in blocks])
    return pd.unique((runs @ np.cumprod(np.full(_RUN, _MIXER)))[distinct >= _FEWEST_DISTINCT])
