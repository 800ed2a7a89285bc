"""Several recordings of one person, with every second counted once."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import groupby
from os import PathLike

from harlab.errors import HarlabError
from harlab.inference import Model, Person, Totals
from harlab.recordings import ReadOptions, Recording, read_recordings
from harlab.summary.entries import Entry, share_time
from harlab.summary.measurement import Measurement, check_not_empty, measure


@dataclass
class Summary:
    model: Model
    smoothing: str
    person: Person | None = None
    checks_wear: bool = True
    # Recordings that were given twice, and faults, one line each.
    duplicates: list[str] = field(default_factory=list, init=False)
    errors: list[str] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        self._measurements: list[Measurement] = []
        self._seen: dict[bytes, list[Recording]] = {}
        self._entries: list[Entry] = []

    @property
    def entries(self) -> list[Entry]:
        """In the order given. A later recording can show that an earlier one was not worn."""
        if len(self._entries) < len(self._measurements):
            dated = [each for each in self._measurements if each.recording.start]
            clocks = [dated, *([each] for each in self._measurements if not each.recording.start)]
            shared = {e.measured: e for each in clocks for e in share_time(each, self.model.info)}
            self._entries = [shared[each] for each in self._measurements]
        return self._entries

    @property
    def totals(self) -> Totals:
        info = self.model.info
        return sum(
            (each.totals for each in self.entries), Totals.zero(info.classes, info.activities)
        )

    def read(
        self,
        path: str | PathLike[str],
        options: ReadOptions,
        on_error: Callable[[str], None] = lambda line: None,
    ) -> None:
        """Add every recording at `path`. A fault goes to `errors`, and costs only its own file."""

        def complain(error: HarlabError) -> None:
            self.errors.append(" ".join(str(error).split()))
            on_error(self.errors[-1])

        recordings = read_recordings(path, options, on_error=complain)
        for _, group in groupby(recordings, lambda recording: recording.source):
            parts = list(group)
            longest = max(parts, key=lambda recording: recording.time[-1])
            try:
                for recording in parts:
                    self.add(recording, is_part=recording is not longest)
            except HarlabError as error:
                complain(error)

    def add(self, recording: Recording, is_part: bool = False) -> None:
        """A recording with no window is a fault, unless it is part of a file that had some."""
        self.model.check_gravity(recording.found.has_gravity, recording.source)
        twins = self._seen.setdefault(_fingerprint(recording), [])
        for twin in twins:
            if not (twin.start and recording.start) or twin.start == recording.start:
                self.duplicates.append(f"{recording.source}: same samples as {twin.source}")
                return
        measured = measure(recording, self.model, self.smoothing, self.checks_wear)
        if not is_part:
            check_not_empty(measured, self.model)
        self._measurements.append(measured)
        twins.append(measured.recording)


def _fingerprint(recording: Recording) -> bytes:
    """Of the samples, so that a renamed, repacked or re-encoded copy is known."""
    sample = recording.values[:: len(recording.time) // 100_000 + 1, :3]
    size = f"{len(recording.time)} {recording.time[-1]:.1f}".encode()
    return hashlib.sha256(size + (sample.round(4) + 0.0).tobytes()).digest()
