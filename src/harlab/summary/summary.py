"""Several recordings of one person, with every second counted once."""

import hashlib
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

import numpy as np

from harlab.errors import HarlabError
from harlab.inference import Model, Person, Timeline, Totals, classify
from harlab.recordings import Findings, Recording
from harlab.summary.coverage import Coverage

_ENVELOPE_BINS = 600


@dataclass(frozen=True, eq=False)
class Entry:
    """What is kept of a recording. `envelope` is the least and greatest g in equal time bins."""

    source: str
    found: Findings
    start: datetime | None
    duration: float
    timeline: Timeline
    totals: Totals
    envelope: np.ndarray


@dataclass
class Summary:
    model: Model
    smoothing: str
    person: Person | None = None
    entries: list[Entry] = field(default_factory=list, init=False)
    # Recordings that were given twice, and faults, one line each.
    duplicates: list[str] = field(default_factory=list, init=False)
    errors: list[str] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        self._seen: dict[bytes, list[Entry]] = {}
        self._spanned, self._classified = Coverage(), Coverage()
        self._undated_seconds = 0.0

    @property
    def totals(self) -> Totals:
        classes = self.model.info.classes
        nothing = Totals.of(Timeline.empty(len(classes)), classes)
        added = sum((entry.totals for entry in self.entries), nothing)
        return added.spanning(self._spanned.seconds + self._undated_seconds)

    def add(self, recording: Recording, is_part: bool = False) -> None:
        """A recording with no window is a fault, unless it is part of a file that had some."""
        self.model.check_gravity(recording.found.has_gravity, recording.source)
        twins = self._seen.setdefault(_fingerprint(recording), [])
        for twin in twins:
            if not (twin.start and recording.start) or twin.start == recording.start:
                self.duplicates.append(f"{recording.source}: same samples as {twin.source}")
                return
        info = self.model.info
        timeline = classify(recording.time, recording.values, self.model, self.smoothing)
        duration = float(recording.time[-1]) + 1 / info.rate_hz
        if not (len(timeline) or is_part):
            window = f"one window of {info.window_samples / info.rate_hz:g} s"
            cause = (
                f"it lasts {duration:.2f} s, shorter than {window}"
                if duration * info.rate_hz < info.window_samples
                else f"every stretch between its gaps is shorter than {window}"
            )
            raise HarlabError(f"{recording.source}: {cause}")
        found, repeated = recording.found, 0.0
        if recording.start is None:
            self._undated_seconds += duration
        else:
            timeline, repeated = self._claim(timeline, unix_time(recording.start), duration)
        if repeated > 0.05:
            note = f"{repeated:.1f} s left out, which an earlier recording covers"
            found = replace(found, notes=(*found.notes, note))
        totals = Totals.of(timeline, info.classes).spanning(duration - repeated)
        envelope = _envelope(recording, duration)
        entry = Entry(
            recording.source, found, recording.start, duration, timeline, totals, envelope
        )
        self.entries.append(entry)
        twins.append(entry)

    def _claim(self, timeline: Timeline, start: float, duration: float) -> tuple[Timeline, float]:
        """Take from each window the wall-clock time that was classified before."""
        ends = start + timeline.end
        repeated = self._classified.overlap(ends - timeline.seconds, ends)
        self._classified.add(ends - timeline.seconds, ends)
        self._spanned.add(np.array([start]), np.array([start + duration]))
        left = np.maximum(timeline.seconds - repeated, 0).round(5)
        return replace(timeline, seconds=left), float(repeated.sum())


def unix_time(moment: datetime) -> float:
    """A clock with no zone is read as UTC, so that results do not depend on the machine."""
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _fingerprint(recording: Recording) -> bytes:
    """Of the samples, so that a renamed, repacked or re-encoded copy is known."""
    sample = recording.values[:: len(recording.time) // 100_000 + 1, :3]
    size = f"{len(recording.time)} {recording.time[-1]:.1f}".encode()
    return hashlib.sha256(size + (sample.round(4) + 0.0).tobytes()).digest()


def _envelope(recording: Recording, duration: float) -> np.ndarray:
    bins = int(np.clip(duration * recording.found.rate_hz / 3, 1, _ENVELOPE_BINS))
    edges = np.searchsorted(recording.time, np.linspace(0, duration, bins + 1))
    envelope = np.full((bins, 2), np.nan)
    for number in np.flatnonzero(np.diff(edges)):
        x, y, z = recording.values[edges[number] : edges[number + 1], :3].T
        squares = x * x + y * y + z * z
        envelope[number] = squares.min(), squares.max()
    return np.sqrt(envelope)
