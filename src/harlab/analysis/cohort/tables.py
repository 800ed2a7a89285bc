"""A cohort's tables, written side by side and a person at a time."""

import csv
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

from harlab.analysis.cohort.cache import PersonDays
from harlab.analysis.cohort.columns import (
    amount_columns,
    day_columns,
    night_columns,
    person_columns,
)
from harlab.analysis.cohort.inclusion import Cohort, PersonReport
from harlab.analysis.cohort.outputs import Outputs
from harlab.analysis.cohort.participants import Participant
from harlab.analysis.epochs import Epochs, merged
from harlab.analysis.nights import Night
from harlab.analysis.report.text import printable
from harlab.inference import Totals
from harlab.runtime import ModelInfo
from harlab.storage import as_text_cell

FORMAT_VERSION = 2
Rows = Iterable[Sequence[object]]


@contextmanager
def open_tables(
    out: Outputs, cohort: Cohort, epoch_seconds: int | None
) -> Iterator[Callable[[PersonReport], None]]:
    """Yield a function that writes one person's rows."""
    info = cohort.info
    who = ["person", "visit"] if any(each.visit for each in cohort.participants) else ["person"]
    with ExitStack() as files:

        def table(path: Path, *header: str, digits: int = 2) -> Callable[[Participant, Rows], None]:
            file = files.enter_context(path.open("w", encoding="utf-8", newline=""))
            writer, cell = csv.writer(file, lineterminator="\n"), partial(_cell, digits=digits)
            writer.writerow(map(cell, [*who, *header, "format_version"]))
            return lambda own, rows: writer.writerows(
                map(cell, [*(own.name, own.visit)[: len(who)], *row, FORMAT_VERSION])
                for row in rows
            )

        nobody = PersonReport(Participant("", []), PersonDays(), {}, [], "")
        night_header = "date", "valid", "onset", "waking", *night_columns(Night("", False))
        days = table(out.days, "date", "valid", *day_columns(nobody.days, "", info))
        nights = table(out.nights, *night_header)
        people = table(out.people, *person_columns(nobody, info))
        notes = table(out.notes, "kind", "text")
        if epoch_seconds:  # A minute's MET-hours need the digits.
            epochs = table(out.epochs, "time", *amount_columns(Totals.zero(info), info), digits=4)

        def write(report: PersonReport) -> None:
            own = report.participant
            for day in report.days.totals:
                columns = day_columns(report.days, day, info).values()
                days(own, [(day, day in report.valid_dates, *columns)])
            nights(own, map(_night_row, report.days.nights))
            people(own, [list(person_columns(report, info).values())])
            notes(own, [("error", line) for line in report.days.errors])
            notes(own, [("note", line) for line in report.days.notes])
            if epoch_seconds and report.minutes:
                epochs(own, _epoch_rows(merged(report.minutes, epoch_seconds), info))

        yield write


def _night_row(night: Night) -> Sequence[object]:
    return night.date, night.valid, night.onset, night.waking, *night_columns(night).values()


def _epoch_rows(epochs: Epochs, info: ModelInfo) -> Rows:
    times = epochs["local"].astype("M8[s]").astype("M8[m]").astype(str)
    columns = amount_columns(Totals.of_columns(epochs), info).values()
    return zip(*(each.tolist() for each in (times, *columns)), strict=True)


def _cell(value: object, digits: int) -> object:
    if isinstance(value, float):
        return None if math.isnan(value) else round(value, digits) + 0.0
    return printable(str(as_text_cell(value))) if isinstance(value, str) else value
