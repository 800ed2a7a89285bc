"""The table of days and the table of notes, written a person at a time."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

from harlab.cohorts.days import Days
from harlab.inference import Totals
from harlab.runtime import ModelInfo
from harlab.storage import atomic_file
from harlab.summary.text_output import printable

FORMAT_VERSION = 1


def write_days(
    path: Path, people: Iterable[tuple[str, Days]], info: ModelInfo, valid_hours: float
) -> None:
    header = ["person", "date", "valid", *_figures(Totals.zero(info.classes, info.activities))]
    rows = (
        [name, date, bool(date) and _is_valid(totals, valid_hours), *_figures(totals).values()]
        for name, days in people
        for date, totals in days.totals.items()
    )
    _write(path, header, rows)


def write_notes(path: Path, people: Iterable[tuple[str, Days]]) -> None:
    rows = (
        [name, kind, line]
        for name, days in people
        for kind, lines in (("error", days.errors), ("note", days.notes))
        for line in lines
    )
    _write(path, ["person", "kind", "text"], rows)


def _is_valid(totals: Totals, hours: float) -> bool:
    """By the wear time as the table shows it."""
    return _minutes(totals.classified_seconds) >= _minutes(hours * 3600)


def _figures(totals: Totals) -> dict[str, float | None]:
    figures = {
        "wear_minutes": _minutes(totals.classified_seconds),
        "not_worn_minutes": _minutes(totals.not_worn_seconds),
        "idle_minutes": _minutes(totals.idle_seconds),
        "unclassified_minutes": _minutes(totals.unclassified_seconds),
        **{f"{name}_minutes": _minutes(seconds) for name, seconds in totals.seconds.items()},
        "steps": round(totals.steps),
        "cadence": totals.cadence and round(totals.cadence, 1),
        "brisk_minutes": _minutes(totals.brisk_seconds),
    }
    for name, seconds in totals.seconds_by_activity.items():
        is_taken = f"{name}_minutes" in figures  # By a class of the same name.
        figures[f"{'activity_' * is_taken}{name}_minutes"] = _minutes(seconds)
    return figures


def _minutes(seconds: float) -> float:
    return round(seconds / 60, 2)


def _write(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with atomic_file(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_cell, [*header, "format_version"]))
        writer.writerows(map(_cell, [*row, FORMAT_VERSION]) for row in rows)


def _cell(value: object) -> object:
    if not isinstance(value, str):
        return value
    # A spreadsheet would run text that starts like a formula.
    return printable(f"'{value}" if value.startswith(("=", "+", "-", "@")) else value)
