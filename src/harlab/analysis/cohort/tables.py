"""A cohort's tables, each written a person at a time."""

import csv
import math
from collections.abc import Callable, Iterable, Sequence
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
from harlab.analysis.epochs import merged
from harlab.analysis.nights import Night
from harlab.analysis.report.text import printable
from harlab.inference import Totals
from harlab.storage import as_text_cell

FORMAT_VERSION = 2
Rows = Iterable[Iterable[object]]


def write_tables(out: Outputs, cohort: Cohort, epoch_seconds: int | None) -> None:
    info = cohort.info

    def days(report: PersonReport) -> Rows:
        for day in report.days.totals:
            yield day, day in report.valid_dates, *day_columns(report.days, day, info).values()

    def nights(report: PersonReport) -> Rows:
        for night in report.days.nights:
            yield night.date, night.valid, night.onset, night.waking, *night_columns(night).values()

    def people(report: PersonReport) -> Rows:
        yield person_columns(report, info).values()

    def notes(report: PersonReport) -> Rows:
        yield from (("error", line) for line in report.days.errors)
        yield from (("note", line) for line in report.days.notes)

    def epochs(report: PersonReport) -> Rows:
        if epoch_seconds and (own := merged(cohort.minutes(report.participant), epoch_seconds)):
            times = own["local"].astype("M8[s]").astype("M8[m]").astype(str)
            columns = amount_columns(Totals.of_columns(own), info).values()
            yield from zip(*(each.tolist() for each in (times, *columns)), strict=True)

    # The columns of somebody with no data give the headers.
    nobody = PersonReport(Participant("", []), PersonDays(), [], "")
    night_header = ["date", "valid", "onset", "waking", *night_columns(Night("", False))]
    _write(out.days, cohort, ["date", "valid", *day_columns(nobody.days, "", info)], days)
    _write(out.nights, cohort, night_header, nights)
    _write(out.people, cohort, list(person_columns(nobody, info)), people)
    _write(out.notes, cohort, ["kind", "text"], notes)
    if epoch_seconds:  # A minute's MET-hours need the digits.
        _write(out.epochs, cohort, ["time", *amount_columns(Totals.zero(info), info)], epochs, 4)


def _write(
    path: Path,
    cohort: Cohort,
    header: Sequence[str],
    rows_of: Callable[[PersonReport], Rows],
    digits: int = 2,
) -> None:
    keys = ["person", "visit"] if any(each.visit for each in cohort.participants) else ["person"]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(_cell(name, digits) for name in [*keys, *header, "format_version"])
        for report in cohort:
            who = [report.participant.name, report.participant.visit][: len(keys)]
            for row in rows_of(report):
                writer.writerow(_cell(value, digits) for value in [*who, *row, FORMAT_VERSION])


def _cell(value: object, digits: int) -> object:
    if isinstance(value, float):
        return None if math.isnan(value) else round(value, digits) + 0.0
    return printable(str(as_text_cell(value))) if isinstance(value, str) else value
