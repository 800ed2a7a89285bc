"""One person's totals by day, kept on disk so that a stopped run need not measure them again."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from harlab import __version__
from harlab.cohorts.people import Participant
from harlab.errors import HarlabError
from harlab.inference import Model, Totals
from harlab.recordings import ReadOptions
from harlab.storage import read_json, short_digest, write_json
from harlab.summary.history import history, undated
from harlab.summary.summary import Summary

# Goes up when the same files and model give other totals, so that stored ones are measured again.
_METHOD = 2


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
    """`totals` are by local date, with "" for undated time. `digest` is of what they came from."""

    digest: str = ""
    totals: dict[str, Totals] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @classmethod
    def measure(cls, participant: Participant, settings: Settings) -> Self:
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
        return cls(digest, totals, summary.errors, notes + summary.duplicates)


class Store:
    """A file for each person."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def write(self, participant: Participant, days: Days) -> None:
        write_json(self._path(participant), asdict(days))

    def read(self, participant: Participant) -> Days:
        """Nothing, if the file is missing, damaged or in another format."""
        try:
            content = read_json(self._path(participant))
            totals = {date: Totals(**each) for date, each in content.pop("totals").items()}
            return Days(totals=totals, **content)
        except (HarlabError, AttributeError, KeyError, TypeError):
            return Days()

    def is_done(self, participant: Participant, settings: Settings) -> bool:
        """Someone with no totals at all is tried again: the fault may have been the machine's."""
        days = self.read(participant)
        return bool(days.totals) and days.digest == settings.digest(participant)

    def keep_only(self, participants: list[Participant]) -> None:
        """Forget those who have left the folder, and what a killed run half wrote."""
        for path in set(self._folder.glob("*person-*.json")) - set(map(self._path, participants)):
            path.unlink(missing_ok=True)

    def _path(self, participant: Participant) -> Path:
        return self._folder / f"person-{short_digest(participant.name)}.json"
