"""`harlab cohort`: from a folder of people to the tables that a study publishes."""

import argparse
import os
import sys
from contextlib import closing
from pathlib import Path

from filelock import FileLock, Timeout
from tqdm import tqdm

from harlab.analysis.cohort.cache import Cache, PersonDays, Settings
from harlab.analysis.cohort.dates import read_dates
from harlab.analysis.cohort.inclusion import Cohort
from harlab.analysis.cohort.page import section_of, write_page
from harlab.analysis.cohort.participants import Participant, doubts_about, find_participants
from harlab.analysis.cohort.tables import open_tables
from harlab.analysis.cohort.workers import measure_all
from harlab.analysis.report.text import printable
from harlab.cli.predict import add_measuring_flags
from harlab.cli.reading_flags import add_reading_flags, read_options
from harlab.errors import HarlabError
from harlab.inference import Model
from harlab.storage import sha256_of

# A week's table takes gigabytes, so more cores than this are used only when asked for.
_MOST_DEFAULT_JOBS = 4
_EPOCHS = {"minute": 60, "hour": 3600}


def main(arguments: list[str]) -> None:
    flags = _parser().parse_args(arguments)
    participants = find_participants(flags.folder, flags.pattern)
    if flags.dates:  # The table may lie in the folder, and is not a participant.
        participants = [each for each in participants if not _is_only(each, flags.dates)]
    _check(flags)
    dates = read_dates(flags.dates, flags.date_order) if flags.dates else {}
    doubts = doubts_about(flags.folder, participants, bool(flags.pattern))
    for line in doubts:
        print(f"harlab: {printable(line)}", file=sys.stderr)
    model = Model(flags.model)
    settings = Settings(
        model.path, sha256_of(model.path), flags.smoothing, flags.checks_wear, read_options(flags)
    )
    folder, notes = flags.out.with_suffix(".cache"), flags.out.with_suffix(".notes.csv")
    folder.mkdir(parents=True, exist_ok=True)
    cache = Cache(folder)
    cohort = Cohort(participants, cache, model.info, flags.valid_hours, flags.valid_days, dates)
    people, page = flags.out.with_suffix(".people.csv"), flags.out.with_suffix(".html")
    try:
        with FileLock(folder / "lock", blocking=False):
            cache.keep_only(participants)
            reused = _measure(participants, settings, cache, flags.jobs)
            sections, rows = [], 0
            with open_tables(flags.out, cohort, _EPOCHS.get(flags.epochs)) as write_rows:
                for report in cohort:
                    write_rows(report)
                    sections.append(section_of(report, model.info))
                    rows += len(report.days.totals)
            write_page(page, sections, cohort, settings, doubts)
    except Timeout:
        raise HarlabError(f"another run is writing {flags.out}") from None
    except KeyboardInterrupt:
        print("harlab: stopped; the same command goes on from here", file=sys.stderr)
        raise
    excluded = sum(not each["row"]["included"] for each in sections)
    errors = sum(each["row"]["errors"] for each in sections)
    print(f"{flags.out}: people {len(participants):,} (done before {reused:,}), rows {rows:,}")
    print(f"{people}: excluded {excluded:,}")
    print(f"{notes}: errors {errors:,}")
    print(f"{page}: everyone at a glance, and the methods")
    if errors:
        sys.exit(1)


def _is_only(participant: Participant, file: Path) -> bool:
    return [each.resolve() for each in participant.paths] == [file.resolve()]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="harlab cohort", description="Make tables of each person's days and nights."
    )
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="with a file or subfolder for each person")
    add("--out", type=Path, default="cohort.csv", metavar="CSV", help="default: %(default)s")
    add(
        "--valid-hours",
        type=float,
        default=10,
        metavar="HOURS",
        help="the least wear time of a valid day; default: %(default)s",
    )
    add(
        "--valid-days",
        type=int,
        default=1,
        metavar="N",
        help="the least to be included; default: 1",
    )
    add(
        "--pattern",
        action="append",
        default=[],
        help="whose each path is, such as '{visit}/{person}.*'; may be given again",
    )
    add("--dates", type=Path, metavar="TABLE", help="with person, first_day and last_day")
    add("--epochs", choices=_EPOCHS, nargs="?", const="minute", help="also write a row for each")
    jobs = min(os.cpu_count() or 1, _MOST_DEFAULT_JOBS)
    add("--jobs", type=int, default=jobs, metavar="N", help="people at once; default: %(default)s")
    add_measuring_flags(parser)
    add_reading_flags(parser)
    return parser


def _check(flags: argparse.Namespace) -> None:
    if flags.out.suffix.lower() != ".csv" or flags.out.is_dir():
        raise HarlabError(f"{flags.out}: --out writes a .csv file")
    if flags.out.resolve().is_relative_to(flags.folder.resolve()):
        raise HarlabError(f"{flags.out} lies among the inputs; give --out in another folder")
    if not 0 <= flags.valid_hours <= 24:
        raise HarlabError(f"--valid-hours is {flags.valid_hours:g}, not from 0 to 24")
    for flag, value in (("--jobs", flags.jobs), ("--valid-days", flags.valid_days)):
        if value < 1:
            raise HarlabError(f"{flag} is {value}, not 1 or more")
    kinds = ("", ".notes", ".nights", ".people", ".epochs")
    outputs = [flags.out.with_suffix(f"{kind}.csv").resolve() for kind in kinds]
    if flags.dates and flags.dates.resolve() in [*outputs, flags.out.resolve()]:
        raise HarlabError(f"{flags.dates} would be overwritten; give another --out")


def _measure(participants: list[Participant], settings: Settings, cache: Cache, jobs: int) -> int:
    """Measure whoever is not done, show everyone's errors, and return how many were done."""

    def show_errors(days: PersonDays) -> None:
        for line in days.errors:
            tqdm.write(f"harlab: {printable(line)}", sys.stderr)

    waiting = []
    for participant in participants:
        if days := cache.current(participant, settings):
            show_errors(days)
        else:
            waiting.append(participant)
    done = len(participants) - len(waiting)
    with (
        tqdm(total=len(participants), initial=done, unit="person") as progress,
        closing(measure_all(waiting, settings, cache, jobs)) as finished,
    ):
        for participant in finished:
            show_errors(cache.read(participant))
            progress.update()
    return done
