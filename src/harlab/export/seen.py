"""The people whom a model has seen, in training or in a search, and who they are in other data."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

import numpy as np
import safetensors

from harlab.conventions import WEIGHTS_NOTE
from harlab.errors import HarlabError
from harlab.export.marks import RUN, marks_in, marks_of
from harlab.storage import FORMAT_VERSION, short_digest
from harlab.windows.window_set import WindowSet

# The key of the records in a model's file, in a fit's record and in the note of its weights.
SEEN = "seen"
SEARCHED_SUFFIX = "_searched"
# Each `Seen` as plain values, under its digest, so that `|` joins records and repeats none.
Records = dict[str, dict[str, Any]]
Sources = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Seen:
    """Some people of one data set. With no `dataset`, they may be anyone."""

    dataset: str = ""
    cohort: str = ""
    sha256: str = ""
    # A digest. Two downloads of a public set can differ, and two sets can share an archive.
    credit: str = ""
    simulated: bool = False
    # That of the marks; None if there are none.
    rate: float | None = None
    # Each subject's marks, with spaces between them. Empty if any of its people may be meant.
    people: dict[str, str] = field(default_factory=dict)
    by_search: bool = False
    format_version: int = FORMAT_VERSION

    @classmethod
    def of(cls, dataset: str, source: dict[str, Any], **more: Any) -> Self:
        credit = short_digest(source["credit"]) if source["credit"] else ""
        return cls(dataset, source["cohort"], source["sha256"], credit, source["simulated"], **more)

    def record(self) -> Records:
        return {f"of_{short_digest(asdict(self))}": asdict(self)}

    @property
    def marks(self) -> set[str]:
        return set(" ".join(self.people.values()).split())

    def subjects_in(self, other: Self, held: dict[str, set[str]]) -> set[str]:
        """Who these people are in the `other` data set. `held` has the marks of each one there."""
        if not self.dataset:
            return set(held)
        if self.simulated != other.simulated:
            return set()
        named = self.people.keys() & held.keys()
        credits = {self.credit, other.credit} - {""}
        same_cohort = self.cohort == other.cohort
        same_source = self.sha256 == other.sha256 and (same_cohort or len(credits) < 2)
        if not (marks := self.marks) or self.rate != other.rate:
            # No samples can be compared, so the sets are taken for one if anything suggests it.
            if not (same_source or same_cohort or self.credit == other.credit != ""):
                return set()
            return named if self.people and (named or not same_source) else set(held)
        # A data set's own name is its cohort by default, and that says nothing of its people.
        declared = same_cohort and {self.dataset, other.dataset} != {self.cohort}
        names_agree = any(held[each] & {*self.people[each].split()} for each in named)
        recognised = {subject for subject, found in held.items() if found & marks}
        return recognised | named if same_source or declared or names_agree else recognised


def records_of(
    windows: WindowSet, rows: np.ndarray, sources: Sources, by_search: bool = False
) -> Records:
    """The records of having seen these rows."""
    records: Records = {}
    for dataset, subjects in _by_subject(windows, rows).items():
        people = {name: " ".join(marks_of(windows.values, own)) for name, own in subjects.items()}
        more = {"rate": windows.problem.rate, "people": people, "by_search": by_search}
        records |= Seen.of(dataset, sources[dataset], **more).record()
    return records


def seen_windows(records: Records, windows: WindowSet, sources: Sources) -> np.ndarray:
    """A mask of all windows of the people whom the records name, or may name."""
    index, is_seen = windows.index, np.zeros(len(windows.index), bool)
    groups = [Seen(**each) for each in records.values()]
    rate = windows.problem.rate if windows.problem.samples >= RUN else None
    marks = {mark for group in groups if group.rate == rate for mark in group.marks}
    for dataset, rows in _by_subject(windows, np.arange(len(index))).items():
        held = {subject: marks_in(windows.values, own, marks) for subject, own in rows.items()}
        for group in groups:
            for subject in group.subjects_in(Seen.of(dataset, sources[dataset], rate=rate), held):
                is_seen[rows[subject]] = True
    return index["person"].isin(index["person"][is_seen]).to_numpy()


def seen_by_settings(model: dict[str, Any], name: str) -> Records:
    """Who chose the settings of the model's file. An earlier release's search did not say."""
    if SEEN not in model:
        return Seen(by_search=True).record() if name.endswith(SEARCHED_SUFFIX) else {}
    try:
        return _checked(model[SEEN] or {}, f"model.{SEEN}")
    except (AttributeError, TypeError):
        raise HarlabError(f"model.{SEEN} of {name} is damaged; run its search again") from None


def seen_by_weights(file: Path) -> Records:
    """All whom a network has seen, with those of its search and of the models before it."""
    note = weights_note(file)
    return _checked(note[SEEN], file) if SEEN in note else _inferred(note.get("provenance", {}))


def weights_note(file: Path) -> dict[str, Any]:
    with safetensors.safe_open(file, "np") as opened:  # Importing torch takes seconds.
        return json.loads(opened.metadata()[WEIGHTS_NOTE])


def _inferred(provenance: dict[str, Any]) -> Records:
    """Earlier releases name the data sets, and in a final fit their people. A bare fit has none."""
    if not provenance.get("datasets"):
        return Seen().record()
    records = seen_by_settings({}, provenance["model"])
    for dataset, source in provenance["datasets"].items():
        people = dict.fromkeys(source.get("people", ()), "")
        records |= Seen.of(dataset, source, people=people).record()
    if "started_from" in provenance:
        records |= _inferred(provenance["started_from"])
    return records


def _checked(records: Records, place: object) -> Records:
    if any(each.get("format_version", 0) > FORMAT_VERSION for each in records.values()):
        raise HarlabError(f"{place} has a later format; upgrade harlab to read it")
    return {key: asdict(Seen(**each)) for key, each in records.items()}


def _by_subject(windows: WindowSet, rows: np.ndarray) -> dict[str, dict[str, np.ndarray]]:
    datasets: dict[str, dict[str, np.ndarray]] = {}
    groups = windows.index.iloc[rows].groupby(["dataset", "subject"], sort=False)
    for (dataset, subject), places in groups.indices.items():
        datasets.setdefault(dataset, {})[str(subject)] = rows[places]
    return datasets
