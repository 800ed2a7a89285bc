"""Several recordings of one person, with every second counted once."""

from collections.abc import Callable
from dataclasses import dataclass, field
from os import PathLike

from harlab.errors import HarlabError
from harlab.inference import Model, Person, Totals
from harlab.recordings import ReadOptions, Recording
from harlab.recordings.reader import readings
from harlab.recordings.recording import Reading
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
        self._seen: dict[str, list[Recording]] = {}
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

        for reading in readings(path, options, on_error=complain):
            try:
                self._add(reading)
            except HarlabError as error:
                complain(error)

    def add(self, recording: Recording) -> None:
        self._add(iter([recording]))

    def _add(self, reading: Reading) -> None:
        """A recording with no window is a fault, unless it is part of a file that had some."""
        parts = measure(reading, self.model, self.smoothing, self.checks_wear)
        check_not_empty(max(parts, key=lambda each: each.duration), self.model)
        for measured in parts:
            own, seen = measured.recording, self._seen.setdefault(measured.fingerprint, [])
            if twins := [e for e in seen if not (e.start and own.start) or e.start == own.start]:
                self.duplicates.append(f"{own.source}: same samples as {twins[0].source}")
            else:
                self._measurements.append(measured)
                seen.append(own)
