"""One person's totals by day, kept on disk so that a stopped run need not measure them again."""

import zlib
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self
from zipfile import BadZipFile

import numpy as np

from harlab import __version__
from harlab.cohorts.bouts import EPOCH_SECONDS, bouts_by_day
from harlab.cohorts.people import Participant
from harlab.errors import HarlabError
from harlab.inference import Model, Totals
from harlab.inference.slots import clipped_seconds
from harlab.recordings import ReadOptions
from harlab.storage import FORMAT_VERSION, atomic_file, read_json, short_digest, write_json
from harlab.summary.entries import Entry
from harlab.summary.epochs import Epochs, epochs_of, merged
from harlab.summary.history import history, undated
from harlab.summary.nights import Night, nights_of
from harlab.summary.summary import Summary

# Goes up when the same files and model give other totals, so that stored ones are measured again.
_METHOD = 3


@dataclass(frozen=True)
class Settings:
    """Everything but the files that decides a person's totals."""

    model: Path
    model_sha256: str
    smoothing: str
    checks_wear: bool
    options: ReadOptions

    def digest(self, participant: Participant) -> str:
        settings = asdict(self) | {"model": None}  # A model may move.
        return short_digest(__version__, _METHOD, settings, participant.file_states())


@dataclass(frozen=True)
class Days:
    """`totals` are by local date, with "" for undated time. `digest` is of what they came from.

    `bouts` has each date's `harlab.cohorts.bouts.COLUMNS`, and `device` the facts of the files.
    """

    digest: str = ""
    totals: dict[str, Totals] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    bouts: dict[str, dict[str, float]] = field(default_factory=dict)
    nights: list[Night] = field(default_factory=list)
    device: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def measure(cls, participant: Participant, settings: Settings) -> tuple[Self, Epochs]:
        """With their minutes."""
        # First, so that a file which changes while it is read is read again next time.
        digest = settings.digest(participant)
        summary = Summary(Model(settings.model), settings.smoothing, None, settings.checks_wear)
        for path in participant.paths:
            summary.read(path, settings.options)
        totals = history(summary).get("day", {})
        if (rest := undated(summary)).spanned_seconds:
            totals[""] = rest
        notes = [
            f"{entry.recording.source}: {note}"
            for entry in summary.entries
            for note in entry.found.notes
        ]
        entries, lines = summary.entries, (summary.errors, notes + summary.duplicates)
        epochs = epochs_of(entries, EPOCH_SECONDS)
        bouts = bouts_by_day(epochs, summary.model.info)
        days = cls(digest, totals, *lines, bouts, nights_of(entries), _device(entries))
        return days, epochs and merged(epochs, 60)


def _device(entries: list[Entry]) -> dict[str, Any]:
    """The rate and the calibration are of the longest recording."""
    if not entries:
        return {}
    longest = max((entry.measured for entry in entries), key=lambda each: each.duration)
    return {
        "device": ", ".join(dict.fromkeys(entry.recording.found.dialect for entry in entries)),
        "rate_hz": longest.recording.found.rate_hz,
        "clipped_minutes": sum(clipped_seconds(entry.measured.slots) for entry in entries) / 60,
        "uncalibrated_error_mg": longest.calibration.error_before_mg,
        "calibration_error_mg": longest.calibration.error_mg,
    }


class Store:
    """Two files for each person: their days, and their minutes."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def write(self, participant: Participant, days: Days, minutes: Epochs | None = None) -> None:
        """The days come last, and so vouch for the minutes."""
        self._path(participant).unlink(missing_ok=True)
        with atomic_file(self._path(participant, ".npz")) as scratch:
            arrays: dict[str, Any] = {"format_version": FORMAT_VERSION, **(minutes or {})}
            np.savez_compressed(scratch, **arrays)
        write_json(self._path(participant), asdict(days))

    def minutes(self, participant: Participant) -> Epochs | None:
        """None, if the file is missing, damaged or in another format."""
        try:
            with np.load(self._path(participant, ".npz")) as arrays:
                minutes = dict(arrays)
            return minutes if minutes.pop("format_version") == FORMAT_VERSION else None
        except (OSError, ValueError, KeyError, EOFError, BadZipFile, zlib.error):
            return None

    def read(self, participant: Participant) -> Days:
        """Nothing, if the file is missing, damaged or in another format."""
        try:
            content = read_json(self._path(participant))
            totals = {date: Totals(**each) for date, each in content.pop("totals").items()}
            nights = [Night(**each) for each in content.pop("nights", [])]
            return Days(totals=totals, nights=nights, **content)
        except (HarlabError, AttributeError, KeyError, TypeError):
            return Days()

    def is_done(self, participant: Participant, settings: Settings) -> bool:
        """Someone with no totals at all is tried again: the fault may have been the machine's."""
        days = self.read(participant)
        is_current = bool(days.totals) and days.digest == settings.digest(participant)
        return is_current and self.minutes(participant) is not None

    def keep_only(self, participants: list[Participant]) -> None:
        """Forget those who have left the folder, and what a killed run half wrote."""
        kept = {self._path(each).stem for each in participants}
        for path in self._folder.glob("*person-*"):
            if path.stem not in kept:
                path.unlink(missing_ok=True)

    def _path(self, participant: Participant, suffix: str = ".json") -> Path:
        names = filter(None, [participant.name, participant.visit])
        return self._folder / f"person-{short_digest(*names)}{suffix}"
