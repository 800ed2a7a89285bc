"""Several recordings of one person, with every second counted once."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from os import PathLike

import numpy as np

from harlab.analysis.reading import Measured, measure
from harlab.errors import HarlabError
from harlab.inference import Model, Person, Totals
from harlab.inference.prediction import Prediction, combine
from harlab.recordings import Findings, ReadOptions, Recording
from harlab.recordings.reader import readings
from harlab.recordings.recording import Reading

_LEAST_NOTED_SECONDS = 0.05


@dataclass(frozen=True, eq=False)
class Analysis(Prediction):
    """A prediction with its recording, which no longer has samples, and their `envelope`."""

    recording: Recording
    envelope: np.ndarray
    unix_start: float

    @property
    def duration(self) -> float:
        return self.measurement.duration

    @property
    def has_thermometer(self) -> bool:
        return bool(np.isfinite(self.measurement.wear.epochs["celsius"]).any())

    def wall_clock(self, elapsed: np.ndarray) -> list[datetime]:
        """The local time, with no zone, so many seconds into a dated recording."""
        seconds = self.recording.local_seconds(elapsed).tolist()
        return [datetime(1970, 1, 1) + timedelta(seconds=each) for each in seconds]

    @property
    def found(self) -> Findings:
        """The reader's findings, with a note on each kind of time that is left out."""
        wear, found = self.measurement.wear, self.recording.found
        undated = 0 if self.recording.start else self.duration
        cold = "was colder than skin, or " if self.has_thermometer else ""
        causes = {
            "left out, which another recording covers": self.duration - self.totals.spanned_seconds,
            f"not worn: the device {cold}lay still for over 90 minutes": (
                (self.not_worn - wear.idle).seconds
            ),
            "not worn: the device was in idle sleep": (self.not_worn & wear.idle).seconds,
            "unclassified: an axis was stuck": wear.stuck.seconds,
            "left out of the history by hour and day: it has no dates": undated,
        }
        notes = [f"{s:,.1f} s {cause}" for cause, s in causes.items() if s > _LEAST_NOTED_SECONDS]
        return replace(found, notes=(*found.notes, *notes))


@dataclass
class Summary:
    """One person's recordings. `duplicates` and `faults` say why an input was left out."""

    model: Model
    smoothing: str
    person: Person | None = None
    checks_wear: bool = True
    duplicates: list[str] = field(default_factory=list, init=False)
    faults: list[HarlabError] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        self._measured: list[Measured] = []
        self._seen: dict[str, list[Recording]] = {}
        self._analyses: list[Analysis] = []

    @property
    def analyses(self) -> list[Analysis]:
        """One for each recording, in order. A later recording can change those before it."""
        if len(self._analyses) < len(self._measured):
            dated = iter(_on_one_clock([each for each in self._measured if each.recording.start]))
            self._analyses = [
                next(dated) if each.recording.start else _on_one_clock([each])[0]
                for each in self._measured
            ]
        return self._analyses

    @property
    def errors(self) -> list[str]:
        return list(map(_one_line, self.faults))

    @property
    def totals(self) -> Totals:
        return sum((each.totals for each in self.analyses), Totals.zero(self.model.info))

    @property
    def undated(self) -> Totals:
        """The totals of the recordings without dates, which no history can hold."""
        parts = (each.totals for each in self.analyses if not each.recording.start)
        return sum(parts, Totals.zero(self.model.info))

    @property
    def zone_mark(self) -> str:
        """What follows each date that is shown, where a recording's local time is unknown."""
        lacking = [each.recording.lacks_zone for each in self.analyses if each.recording.start]
        return "" if not any(lacking) else " UTC" if all(lacking) else " partly UTC"

    def read(
        self,
        path: str | PathLike[str],
        options: ReadOptions,
        on_error: Callable[[str], None] = lambda line: None,
    ) -> None:
        """Add every recording at `path`. A fault costs only its own file."""

        def record_error(error: HarlabError) -> None:
            self.faults.append(error)
            on_error(_one_line(error))

        for reading in readings(path, options, on_error=record_error):
            try:
                self._add(reading)
            except HarlabError as error:
                record_error(error)

    def add(self, recording: Recording) -> None:
        self._add(iter([recording]))

    def _add(self, reading: Reading) -> None:
        for measured in measure(reading, self.model, self.smoothing, self.checks_wear):
            own, seen = measured.recording, self._seen.setdefault(measured.fingerprint, [])
            if twins := [e for e in seen if not (e.start and own.start) or e.start == own.start]:
                self.duplicates.append(f"{own.source}: same samples as {twins[0].source}")
            else:
                self._measured.append(measured)
                seen.append(own)


def _on_one_clock(measured: list[Measured]) -> list[Analysis]:
    """Combine recordings. A start with no zone takes the others' or UTC, never the machine's."""
    moments = [each.recording.start for each in measured]
    zone = next((each.tzinfo for each in moments if each and each.tzinfo), UTC)
    starts = [
        each.replace(tzinfo=each.tzinfo or zone).timestamp() if each else 0 for each in moments
    ]
    earliest = min(starts, default=0)
    predictions = combine([each.measurement for each in measured], [s - earliest for s in starts])
    return [
        Analysis(
            **vars(prediction), recording=own.recording, envelope=own.envelope, unix_start=start
        )
        for prediction, own, start in zip(predictions, measured, starts, strict=True)
    ]


def _one_line(error: HarlabError) -> str:
    return " ".join(str(error).split())
