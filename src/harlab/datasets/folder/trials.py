"""Give each sample of a recording its label, from the path, the columns and the manifest."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from operator import itemgetter

import numpy as np
import pandas as pd

from harlab.datasets.folder.labels import Fields, Labelling, owners_in
from harlab.datasets.folder.matching import Manifests
from harlab.datasets.folder.sparse import held
from harlab.datasets.trial import Tally, Trial, runs_of
from harlab.errors import HarlabError
from harlab.recordings import Recording


@dataclass
class Labeller:
    labelling: Labelling
    manifests: Manifests | None
    label_lasts: object
    channels: tuple[str, ...]
    tally: Tally
    names: Counter[str] = field(default_factory=Counter)

    def trials(self, file: str, recording: Recording, in_path: Fields) -> Iterator[Trial]:
        """One trial, unless a manifest gives parts of the recording to different people."""
        time = recording.time
        self.tally.read += len(time)
        codes, cells = self._columns(recording)
        owners = owners_in(cells[codes[0]])
        told: list[Fields] = [{}]
        places = np.zeros(len(time), int)
        if self.manifests:
            told, places = self.manifests.told(file, recording, {**in_path, **owners}, owners)
        # A run ends wherever the manifest or the columns say something else.
        runs = runs_of(places * (codes.max() + 1) + codes)
        pairs = [(places[run.start], codes[run.start]) for run in runs]
        named = {
            (place, code): self.labelling.labels_of(in_path, told[place], cells[code])
            for place, code in dict.fromkeys(pairs)
        }
        self.names[name := " ".join([file, *owners.values()])] += 1
        name += f" #{self.names[name]}" if self.names[name] > 1 else ""
        bouts = ((*named[pair], run) for pair, run in zip(pairs, runs, strict=True))
        for (person, placement), own in groupby(bouts, itemgetter(0, 1)):
            _, _, labels, spans = zip(*own, strict=True)
            rows, label = slice(spans[0].start, spans[-1].stop), labels[0]
            if len(set(labels)) > 1:
                label = pd.Categorical(labels).repeat([each.stop - each.start for each in spans])
            if person:
                samples = time[rows], recording.values[rows]
                yield Trial(person, label, *samples, self.channels, placement, name)
            else:
                self.tally.dropped["nobody's"] += len(time[rows])

    def _columns(self, recording: Recording) -> tuple[np.ndarray, dict[int, dict[str, str]]]:
        """A code for each sample, and what the columns say for each code."""
        if recording.labels is None or not self.labelling.columns.names:
            return np.zeros(len(recording.time), int), {0: {}}
        codes = recording.labels.codes
        present = np.flatnonzero(np.bincount(codes)).tolist()
        cells = {at: self.labelling.in_columns(recording.labels.cells[at]) for at in present}
        marked = [at for at in present if "activity" in cells[at]]
        if 0 < len(marked) < len(present):
            codes = codes[held(np.isin(codes, marked), codes, recording.time, self.label_lasts)]
        return codes, cells


def joined(trials: Sequence[Trial]) -> Iterator[Trial]:
    """Neighbours of one person, label and placement as one trial, each going on from the last."""
    if mixed := [each.recording for each in trials if not isinstance(each.label, str)]:
        raise HarlabError(f"join takes files of one activity each, and {mixed[0]} has several")
    for _, group in groupby(trials, lambda each: (each.subject, each.label, each.placement)):
        pieces = list(group)
        steps = np.concatenate([np.diff(each.time, prepend=np.nan) for each in pieces])
        steps[np.isnan(steps)] = np.nanmedian(steps)
        values = np.concatenate([each.values for each in pieces])
        yield replace(pieces[0], time=steps.cumsum() - steps[0], values=values)
