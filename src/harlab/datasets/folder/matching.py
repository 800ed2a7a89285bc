"""Match the rows of manifests with the recordings, and the samples, that they label."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from harlab.datasets.folder.files import Files
from harlab.datasets.folder.intervals import Clocks
from harlab.datasets.folder.labels import Fields, Labelling, owners_in
from harlab.datasets.folder.manifest import Entry, read_manifest
from harlab.errors import HarlabError
from harlab.recordings import Recording
from harlab.recordings.faults import with_filename

# Where two labels overlap by less than this many seconds, the later one wins.
_MOST_OVERLAP = 0.5
# What the rows of a manifest say of a recording, and each sample's place in that list. Place 0 is
# for the samples that no row covers.
Told = tuple[list[Fields], np.ndarray]


class Manifests:
    """A row labels the file that it names or lies beside, or else its person's or recording's."""

    def __init__(
        self,
        files: Files,
        labelling: Labelling,
        clocks: Clocks,
        named: Mapping[str, Any],
        needs_activity: bool,
    ) -> None:
        self._labelling, self._clocks = labelling, clocks
        self._of_file: dict[str | None, list[Entry]] = defaultdict(list)
        self._matched: dict[int, str] = {}
        for name in files.exports if files.has_sidecars else list(files.exports)[:1]:
            self.name, sheets = files.manifest_of(name)
            with with_filename((files.source / self.name).as_posix()):
                entries = read_manifest(sheets, named, needs_activity)
                entries = [replace(each, fields=labelling.filled(each.fields)) for each in entries]
                if files.has_sidecars:
                    self._of_file[name] = entries
                else:
                    self._sort_by_file(entries, files)
        self._unused = {id(each): each for own in self._of_file.values() for each in own}
        for name in files.exports:
            if name not in self._of_file and None not in self._of_file:
                raise HarlabError(
                    f"{files.source / name} has no row in {self.name}; add one, or skip it"
                )

    def told(self, name: str, recording: Recording, owners: Fields, in_columns: Fields) -> Told:
        """`owners` are the person, placement and recording, as far as path and columns say."""
        keys = owners_in(in_columns if name in self._of_file else owners)
        candidates = self._of_file.get(name, self._of_file.get(None, []))
        entries = [each for each in candidates if self._labelling.agree(each.fields, keys)]
        if not entries and name not in self._of_file:
            raise HarlabError(f"it has no row in {self.name}; add one, or skip it")
        intervals = self._clocks.intervals(entries)
        for each in entries:
            if each.times and not intervals.is_dated and id(each) in self._matched:
                raise HarlabError(
                    f"the times in {self.name} are ambiguous, as they fit both this recording and "
                    f"one in {self._matched[id(each)]}; split the file, name the file or recording "
                    "in each row, or set --device"
                )
            self._matched[id(each)] = name
        return self._laid_out(entries, self._clocks.samples(intervals, recording), recording.time)

    def notes(self) -> Iterator[str]:
        """Refuse a row that labels no sample of its recordings, and count those that have none."""
        for key, entry in self._unused.items():
            if key in self._matched:
                start, end = entry.times.get("start"), entry.times.get("end", "its end")
                raise HarlabError(
                    f"{self._matched[key]} has no samples from {start} to {end}, "
                    "which the manifest labels"
                )
        if self._unused:
            yield f"{len(self._unused):,} rows of the manifest are of no recording"

    def _laid_out(self, entries: Sequence[Entry], spans: np.ndarray, time: np.ndarray) -> Told:
        # Unlabelled time is the person's only if all rows are of one.
        owner = owners_in(entries[0].fields) if entries else {}
        is_one = all(self._labelling.agree(each.fields, owner) for each in entries)
        fields: list[Fields] = [owner if is_one else {}]
        places = np.zeros(len(time), int)
        # Rows with no activity, such as ELAN's of another tier, come first and so hide none.
        has_activity = np.array(["activity" in each.fields for each in entries])
        for at in np.lexsort([spans[:, 0], has_activity]):
            (first, stop), own = spans[at], entries[at].fields
            for place in np.unique(places[first:stop]):
                shared_time = time[first:stop][places[first:stop] == place]
                is_long = np.ptp(shared_time) > _MOST_OVERLAP or places[stop - 1] == place
                if place and is_long and not self._labelling.agree(own, fields[place]):
                    both = (" ".join(each.values()) for each in (fields[place], own))
                    raise HarlabError(
                        f"at {shared_time[0]:g} s the manifest says both {' and '.join(both)}"
                    )
            if first < stop:
                self._unused.pop(id(entries[at]), None)
                places[first:stop] = len(fields)
                fields.append(own)
        return fields, places

    def _sort_by_file(self, entries: Sequence[Entry], files: Files) -> None:
        by_spelling: dict[str, list[str]] = defaultdict(list)
        for name in files.exports:
            for spelling in dict.fromkeys(_spellings(name)):
                by_spelling[spelling].append(name)
        for entry in entries:
            if entry.file is None:
                self._of_file[None].append(entry)
            elif not files.is_skipped(written := entry.file.replace("\\", "/")):
                whole, without_suffix, _ = _spellings(written)
                alike = by_spelling[whole] or by_spelling[without_suffix]
                found = [written] if written in files.exports else alike
                if len(found) != 1:
                    choice = " or ".join(found[:2])
                    fault = f"may be {choice}" if found else "is no recording in the folder"
                    raise HarlabError(f"it lists {written!r}, which {fault}{entry.advice}")
                self._of_file[found[0]].append(entry)


def _spellings(name: str) -> list[str]:
    """A path as some file systems compare it; then without its suffix, and without its folder."""
    path = PurePosixPath(unicodedata.normalize("NFC", name).casefold())
    return [str(path), str(path.parent / path.stem), path.stem]
