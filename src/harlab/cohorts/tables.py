"""A cohort's tables, written a person at a time."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from harlab.cohorts.days import Days
from harlab.cohorts.figures import blank_day, day_figures, free_name, night_figures, person_figures
from harlab.cohorts.people import Participant
from harlab.cohorts.study import Member, Study
from harlab.storage import atomic_file
from harlab.summary.epochs import ACTIVITY, CLASS, Epochs, merged
from harlab.summary.nights import Night
from harlab.summary.text_output import printable

FORMAT_VERSION = 1
Rows = Iterable[tuple[Member, Sequence[object]]]


def write_days(path: Path, study: Study) -> None:
    rows = (
        (
            each,
            [
                day,
                day in each.valid_dates,
                *day_figures(own, each.days.bouts.get(day, {})).values(),
            ],
        )
        for each in study
        for day, own in each.days.totals.items()
    )
    _write(path, study, ["date", "valid", *blank_day(study.info)], rows)


def write_nights(path: Path, study: Study) -> None:
    rows = (
        (each, [night.date, night.valid, night.onset, night.waking, *night_figures(night).values()])
        for each in study
        for night in each.days.nights
    )
    _write(
        path, study, ["date", "valid", "onset", "waking", *night_figures(Night("", False))], rows
    )


def write_people(path: Path, study: Study) -> None:
    header = person_figures(Member(Participant("", []), Days(), [], ""), study.info)
    rows = ((each, list(person_figures(each, study.info).values())) for each in study)
    _write(path, study, list(header), rows)


def write_notes(path: Path, study: Study) -> None:
    rows = (
        (each, [kind, line])
        for each in study
        for kind, lines in (("error", each.days.errors), ("note", each.days.notes))
        for line in lines
    )
    _write(path, study, ["kind", "text"], rows)


def write_epochs(path: Path, study: Study, seconds: int) -> None:
    info = study.info
    sources = {
        f"{name}_minutes": f"{name}_seconds" for name in ("wear", "not_worn", "unclassified")
    }
    sources |= {f"{name}_minutes": CLASS + name for name in info.classes}
    for name in info.activities:
        sources[free_name(sources, f"{name}_minutes", "activity_")] = ACTIVITY + name
    for name in ("sleep", "sleep_period"):
        sources[free_name(sources, f"{name}_minutes", "found_")] = f"{name}_seconds"
    rows = (
        (each, row)
        for each in study
        if (minutes := study.minutes(each))
        for row in _epoch_rows(merged(minutes, seconds), list(sources.values()))
    )
    _write(path, study, ["time", *sources, "steps", "enmo_mg"], rows)


def _epoch_rows(epochs: Epochs, sources: list[str]) -> Iterator[Sequence[object]]:
    times = epochs["local"].astype("M8[s]").astype("M8[m]").astype(str).tolist()
    amounts = [(epochs[name] / 60).tolist() for name in sources] + [epochs["steps"].tolist()]
    sums, seconds = np.maximum(epochs["enmo_mg_seconds"], 0), epochs["enmo_seconds"]
    enmo = [float(own / spent) if spent else None for own, spent in zip(sums, seconds, strict=True)]
    return zip(times, *amounts, enmo, strict=True)


def _write(path: Path, study: Study, header: Sequence[str], rows: Rows) -> None:
    """A person's visit follows their name, if any has one."""
    width = 2 if any(each.visit for each in study.participants) else 1
    with atomic_file(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_cell, [*["person", "visit"][:width], *header, "format_version"]))
        for member, row in rows:
            who = [member.participant.name, member.participant.visit][:width]
            writer.writerow(map(_cell, [*who, *row, FORMAT_VERSION]))


def _cell(value: object) -> object:
    if isinstance(value, float):
        return round(value, 2) + 0.0
    if not isinstance(value, str):
        return value
    # A spreadsheet would run text that starts like a formula.
    return printable(f"'{value}" if value.startswith(("=", "+", "-", "@")) else value)
