"""`harlab cohort`: from a folder of people to the tables that a study publishes."""

import argparse
import os
import sys
from contextlib import closing
from pathlib import Path

from filelock import FileLock, Timeout
from tqdm import tqdm

from harlab.analysis.cohort.cache import Cache, Settings
from harlab.analysis.cohort.cluster import measure_on_cluster
from harlab.analysis.cohort.dates import check_dates, read_dates
from harlab.analysis.cohort.inclusion import Cohort
from harlab.analysis.cohort.outputs import EPOCH_SECONDS, Outputs
from harlab.analysis.cohort.page import write_page
from harlab.analysis.cohort.participants import (
    Participant,
    find_participants,
    pattern_warnings,
    require_clear_layout,
)
from harlab.analysis.cohort.tables import write_tables
from harlab.analysis.cohort.workers import measure_here
from harlab.analysis.report.text import printable
from harlab.cli.predict import add_measuring_flags
from harlab.cli.reading_flags import add_reading_flags, read_options
from harlab.errors import HarlabError, tidying_when_killed
from harlab.inference import Model
from harlab.storage import prepare_output, sha256_of

# A week's table takes gigabytes, so more cores than this are used only when asked for.
_MOST_DEFAULT_JOBS = 4


@tidying_when_killed()
def main(arguments: list[str]) -> None:
    flags = _parser().parse_args(arguments)
    participants = find_participants(flags.folder, flags.pattern)
    if flags.dates:  # The table may lie in the folder, and is not a participant.
        participants = [each for each in participants if not _is_only(each, flags.dates)]
    _check(flags)
    if not flags.pattern:
        require_clear_layout(participants)
    options = read_options(flags)
    dates = read_dates(flags.dates, options, participants) if flags.dates else {}
    warnings = pattern_warnings(flags.folder, participants) if flags.pattern else []
    warnings += check_dates(dates, participants)
    _warn(warnings)
    model = Model(flags.model)
    settings = Settings(
        model.path, sha256_of(model.path), flags.smoothing, flags.checks_wear, options
    )
    folder, outputs = flags.out.with_suffix(".cache"), Outputs.beside(flags.out)
    for path in [*outputs, folder / "lock"]:
        prepare_output(path)
    cache = Cache(folder)
    cohort = Cohort(participants, cache, model.info, flags.valid_hours, flags.valid_days, dates)
    epoch_seconds = EPOCH_SECONDS.get(flags.epochs) or outputs.earlier_epochs()
    try:
        with FileLock(folder / "lock", blocking=False):
            cache.prune_removed_participants(participants)
            reused = _measure(participants, settings, cache, flags)
            with outputs.replaced() as drafts:
                write_tables(drafts, cohort, epoch_seconds)
                write_page(drafts.page, cohort, settings, warnings)
            rows = excluded = errors = 0
            for report in cohort:
                rows += len(report.days.totals)
                excluded += bool(report.exclusion)
                errors += len(report.days.errors)
    except Timeout:
        raise HarlabError(f"another run is writing {flags.out}") from None
    except KeyboardInterrupt:
        _warn(["stopped; the same command goes on from here"])
        raise
    print(f"{flags.out}: people {len(participants):,} (done before {reused:,}), rows {rows:,}")
    print(f"{outputs.people}: excluded {excluded:,}")
    print(f"{outputs.notes}: errors {errors:,}")
    print(f"{outputs.page}: everyone at a glance, and the methods")
    if errors:
        sys.exit(1)


def _warn(lines: list[str]) -> None:
    for line in lines:
        tqdm.write(f"harlab: {printable(line)}", sys.stderr)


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
        help="the least wear while awake of a valid day; default: %(default)s",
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
    add(
        "--epochs",
        choices=EPOCH_SECONDS,
        nargs="?",
        const="minute",
        help="also write a row for each",
    )
    jobs = min(os.cpu_count() or 1, _MOST_DEFAULT_JOBS)
    add("--jobs", type=int, default=jobs, metavar="N", help="people at once; default: %(default)s")
    add(
        "--ray", nargs="?", const="auto", metavar="ADDRESS", help="measure on a running Ray cluster"
    )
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
    if flags.dates and flags.dates.resolve() in map(Path.resolve, Outputs.beside(flags.out)):
        raise HarlabError(f"{flags.dates} would be overwritten; give another --out")


def _measure(
    participants: list[Participant], settings: Settings, cache: Cache, flags: argparse.Namespace
) -> int:
    """Measure whoever is not done, show everyone's errors, and return how many were done."""
    waiting = []
    for participant in participants:
        if days := cache.current(participant, settings):
            _warn(days.errors)
        else:
            waiting.append(participant)
    done = len(participants) - len(waiting)
    if flags.ray and waiting:
        outcomes = measure_on_cluster(waiting, settings, flags.ray)
    else:
        outcomes = measure_here(waiting, settings, flags.jobs)
    with tqdm(total=len(participants), initial=done, unit="person") as progress, closing(outcomes):
        for outcome in outcomes:
            if outcome.days.device.get("lacks_zone"):
                raise HarlabError(
                    f"{outcome.participant.paths[0]}: its time is Unix time or UTC, so its days "
                    "have no midnight; give --timezone, such as Europe/Paris or UTC"
                )
            cache.write(*outcome)
            _warn(outcome.days.errors)
            progress.update()
    return done
