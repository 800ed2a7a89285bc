"""Find recordings that repeat each other, in whole or in part."""

from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from harlab.datasets.trial import Tally, Trial
from harlab.errors import HarlabError
from harlab.recordings.words import listed

Duplicates = Literal["refuse", "drop", "keep"]
_REMEDIES = ", or give duplicates=drop, or duplicates=keep for results marked leaky"
_MOST_NAMED = 2
# Sensor noise makes it all but impossible that so many changing samples agree by chance.
_RUN = 25
# A coarse sensor at rest does repeat itself, so a run counts only if it has this many values.
_FEWEST_DISTINCT = 12
_BLOCK = 4096
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def overlapping(trials: Sequence[Trial]) -> list[tuple[int, ...]]:
    """The places in `trials` of each group that shares a run of samples, at any offset."""
    if not trials:
        return []
    signals = [trial.values[:, :3] for trial in trials]
    samples = np.concatenate([_sample_hashes(each) for each in signals])
    places = np.repeat(np.arange(len(trials)), [len(each) for each in signals])
    if len(samples) < _RUN:
        return []
    runs = _run_hashes(samples)
    ordered = np.sort(runs)
    repeated = pd.Series(runs).isin(ordered[1:][ordered[1:] == ordered[:-1]]).to_numpy()
    firsts = np.flatnonzero(repeated & (places[: len(runs)] == places[_RUN - 1 :]))
    firsts = firsts[_is_varied(samples, firsts)]
    table = pd.DataFrame({"run": runs[firsts], "place": places[firsts]}).drop_duplicates()
    shared = table[table.duplicated("run", keep=False)]
    return sorted(set(shared.groupby("run")["place"].agg(tuple)))


def without_duplicates(
    trials: Sequence[Trial], tally: Tally, source: Path, duplicates: Duplicates = "refuse"
) -> list[Trial]:
    """Refuse, drop or keep samples that two people share, which would be in training and test.

    So too with samples that named recordings give two labels. Exact copies are always dropped.
    """
    groups, people = overlapping(trials), [each.subject for each in trials]
    named = [group for group in groups if trials[group[0]].recording]
    suspects = sorted({place for group in named for place in group})
    places = [place for place in suspects for bout in trials[place].bouts() if bout.label]
    bouts = [bout for place in suspects for bout in trials[place].bouts() if bout.label]
    bout_groups, labels = overlapping(bouts), [each.label for each in bouts]
    dropped = {
        place
        for group in named
        for first, place in combinations(group, 2)
        if people[first] == people[place]
        and np.array_equal(trials[first].values, trials[place].values)
        and np.array_equal(trials[first].label, trials[place].label)
    }
    names = [_name(each, f"trial {at}") for at, each in enumerate(trials, 1)]
    if duplicates == "refuse":
        refuse_conflicts(groups, people, names, source, _REMEDIES)
        refuse_conflicts(bout_groups, labels, [_name(b, "") for b in bouts], source, _REMEDIES)
    elif duplicates == "drop":
        # The first person keeps them. Of two labels, nothing tells which is true.
        wrong = {at for group in groups for at in group if people[at] != people[group[0]]}
        wrong |= {places[at] for group in _conflicts(bout_groups, labels) for at in group}
        if wrong:
            shown = listed([names[at] for at in sorted(wrong)])
            tally.notes.append(f"left out, as their samples stand twice: {shown}")
        dropped |= wrong
    elif shared := _conflicts(groups, people):
        tally.is_leaky = True
        shown = listed(sorted({people[at] for group in shared for at in group}))
        tally.notes.append(f"every result is leaky, as these people share samples: {shown}")
    tally.dropped["duplicate recording"] += sum(len(trials[place].time) for place in dropped)
    return [trial for place, trial in enumerate(trials) if place not in dropped]


def without_copies(trials: Sequence[Trial], tally: Tally) -> list[Trial]:
    """All trials that share samples are dropped, as nothing tells which person or label is true."""
    repeated = {place for group in overlapping(trials) for place in group}
    tally.dropped["duplicate recording"] += sum(len(trials[place].time) for place in repeated)
    return [trial for place, trial in enumerate(trials) if place not in repeated]


def refuse_conflicts(
    groups: Sequence[Sequence[int]],
    owners: Sequence[object],
    names: Sequence[str],
    source: Path,
    remedies: str = "",
) -> None:
    """Raise one short error for all the groups whose members have different `owners`."""
    mixed = [set(each) for each in _conflicts(groups, owners)]
    # Where only some copies overlap, their group lies within a larger one.
    largest = [sorted(each) for each in mixed if not any(each < other for other in mixed)]
    by_owner = ({owners[at]: names[at] for at in each} for each in largest)
    if conflicts := list(dict.fromkeys(listed(list(each.values())) for each in by_owner)):
        more = f", as do {len(conflicts) - _MOST_NAMED:,} more" if conflicts[_MOST_NAMED:] else ""
        raise HarlabError(
            f"in {source}, {'; '.join(conflicts[:_MOST_NAMED])} hold the same samples{more}; "
            f"leave out the wrong ones{remedies}"
        )


def _conflicts(groups: Sequence[Sequence[int]], owners: Sequence[object]) -> list[Sequence[int]]:
    return [each for each in groups if len({owners[place] for place in each}) > 1]


def _name(trial: Trial, number: str) -> str:
    label = trial.label if isinstance(trial.label, str) else "continuous"
    if trial.recording:
        return f"{trial.recording} ({trial.subject}, {label})"
    return f"{trial.subject}'s {label} ({number})"


def _sample_hashes(values: np.ndarray) -> np.ndarray:
    samples = np.zeros(len(values), np.uint64)
    for axis in values.T:
        samples = samples * _MIXER + pd.util.hash_array(np.ascontiguousarray(axis))
    return samples


def _run_hashes(samples: np.ndarray) -> np.ndarray:
    """A hash of the run that begins at each sample. Each pass doubles the samples it covers."""
    runs, covered = samples, 1
    while covered < _RUN:
        step = min(covered, _RUN - covered)
        runs = runs[:-step] * (_MIXER + np.uint64(2 * covered)) + runs[step:]
        covered += step
    return runs


def _is_varied(samples: np.ndarray, firsts: np.ndarray) -> np.ndarray:
    """Whether the runs that begin at `firsts` are varied enough to be told from others."""
    runs = np.lib.stride_tricks.sliding_window_view(samples, _RUN)
    blocks = (np.sort(runs[each]) for each in np.array_split(firsts, len(firsts) // _BLOCK + 1))
    distinct = 1 + np.concatenate([np.count_nonzero(np.diff(each), axis=1) for each in blocks])
    return distinct >= _FEWEST_DISTINCT
