"""Each person's days and minutes, cached so that a stopped run need not measure them again."""

import os
import zlib
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self
from zipfile import BadZipFile

import numpy as np

from harlab import __version__
from harlab.analysis.bouts import bouts_by_day
from harlab.analysis.cohort.participants import Participant
from harlab.analysis.epochs import Epochs, epochs_of, merged
from harlab.analysis.history import history
from harlab.analysis.nights import Night, nights_of
from harlab.analysis.phones import PHONE_NOTE
from harlab.analysis.report.findings import name_of, named_together, summed_notes
from harlab.analysis.summary import Analysis, Summary
from harlab.errors import HarlabError
from harlab.inference import Model, Totals
from harlab.inference.epochs import SHORT_EPOCH_SECONDS, clipped_seconds
from harlab.recordings import ReadOptions
from harlab.recordings.faults import EpochCountsError, TransientError
from harlab.storage import FORMAT_VERSION, atomic_file, read_json, short_digest, write_json

# Raise this when the same files and model give other totals, so that cached ones are redone.
_METHOD = 6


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
class PersonDays:
    """One person's results. `totals` and `bouts` are by local date, with "" for undated time.

    `digest` identifies the files and settings that they came from, and is empty after a transient
    error. `device` has quality measures, and what was found of its sensors and its clock.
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
        """Measure one person's files, and return their days and their 60 s epochs."""
        # The digest comes first, so that a file which changes meanwhile is read again next time.
        digest = settings.digest(participant)
        summary = Summary(Model(settings.model), settings.smoothing, None, settings.checks_wear)
        for path in participant.paths:
            summary.read(path, settings.options)
        totals = history(summary).get("day", {})
        if (rest := summary.undated).spanned_seconds:
            totals[""] = rest
        analyses, errors, notes = summary.analyses, list[str](), _notes(summary.analyses)
        for fault, line in zip(summary.faults, summary.errors, strict=True):
            is_beside_raw_file = analyses and isinstance(fault, EpochCountsError)
            (notes if is_beside_raw_file else errors).append(line)
            if isinstance(fault, TransientError):
                digest = ""
        short = merged(epochs_of(analyses, SHORT_EPOCH_SECONDS), SHORT_EPOCH_SECONDS)
        bouts, nights = bouts_by_day(short, summary.model.info), nights_of(analyses)
        notes += summary.duplicates
        days = cls(digest, totals, errors, notes, bouts, nights, _device(analyses))
        return days, merged(epochs_of(analyses, 60), 60)


def _notes(analyses: list[Analysis]) -> list[str]:
    groups = named_together(analyses)
    notes = [(name_of(own), summed_notes([each.found for each in own])) for own in groups]
    if phones := [each for each in analyses if each.measurement.is_phone]:
        notes.append((name_of(phones), [PHONE_NOTE]))
    return [f"{name}: {note}" for name, own in notes for note in own]


def _device(analyses: list[Analysis]) -> dict[str, Any]:
    """The device's quality measures. The rate and calibration are the longest recording's."""
    if not analyses:
        return {}
    longest = max(analyses, key=lambda each: each.duration)
    return {
        "device": ", ".join(dict.fromkeys(each.recording.found.dialect for each in analyses)),
        "rate_hz": longest.recording.found.rate_hz,
        "clipped_minutes": sum(clipped_seconds(each.measurement.epochs) for each in analyses) / 60,
        "uncalibrated_error_mg": longest.measurement.calibration.error_before_mg,
        "calibration_error_mg": longest.measurement.calibration.error_mg,
        "has_phone": any(each.measurement.is_phone for each in analyses),
        "has_thermometer": any(each.has_thermometer for each in analyses),
        "lacks_zone": any(each.recording.lacks_zone for each in analyses),
    }


class Cache:
    """Two files for each person: their days, and their minutes."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def write(self, participant: Participant, days: PersonDays, minutes: Epochs) -> None:
        """Write the days last, so that they exist only beside complete minutes."""
        self._path(participant).unlink(missing_ok=True)
        with atomic_file(self._path(participant, ".npz")) as scratch:
            arrays: dict[str, Any] = {"format_version": FORMAT_VERSION, **minutes}
            np.savez_compressed(scratch, **arrays)
        paths = [str(each.absolute()) for each in participant.paths]
        write_json(self._path(participant), asdict(days) | {"paths": paths})

    def minutes(self, participant: Participant) -> Epochs | None:
        """The person's minutes, or None if the file is missing, damaged or in another format."""
        try:
            with np.load(self._path(participant, ".npz")) as arrays:
                minutes = dict(arrays)
            return minutes if minutes.pop("format_version") == FORMAT_VERSION else None
        except (OSError, ValueError, KeyError, EOFError, BadZipFile, zlib.error):
            return None

    def read(self, participant: Participant) -> PersonDays:
        """The person's days; empty if the file is missing, damaged or in another format."""
        try:
            content = read_json(self._path(participant))
            content.pop("paths", None)
            totals = {date: Totals(**each) for date, each in content.pop("totals").items()}
            nights = [Night(**each) for each in content.pop("nights", [])]
            return PersonDays(totals=totals, nights=nights, **content)
        except (HarlabError, AttributeError, KeyError, TypeError):
            return PersonDays()

    def current(self, participant: Participant, settings: Settings) -> PersonDays | None:
        """The person's days if they are up to date. One with no totals is tried again."""
        days = self.read(participant)
        is_current = days.totals and days.digest == settings.digest(participant)
        return days if is_current and self.minutes(participant) is not None else None

    def prune_removed_participants(self, participants: list[Participant]) -> None:
        """Delete the people whose files are gone, and a killed run's partial files."""
        kept = {self._path(each).stem for each in participants}
        for path in self._folder.glob("person-*.json"):
            with suppress(HarlabError, TypeError):
                files = [] if path.stem in kept else read_json(path).get("paths", [])
                if any(map(os.path.lexists, files)):  # Only a narrower --pattern leaves them out.
                    kept.add(path.stem)
        for path in self._folder.glob("*person-*"):
            if path.stem not in kept:
                path.unlink(missing_ok=True)

    def _path(self, participant: Participant, suffix: str = ".json") -> Path:
        names = filter(None, [participant.name, participant.visit])
        return self._folder / f"person-{short_digest(*names)}{suffix}"
