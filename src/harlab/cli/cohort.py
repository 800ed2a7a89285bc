"""`harlab cohort`: from a folder of people to a row for each person and day."""

import argparse
import os
import sys
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from filelock import FileLock, Timeout
from tqdm import tqdm

from harlab.cli.predict import add_measuring_flags
from harlab.cli.reading_flags import add_reading_flags, read_options
from harlab.cohorts.days import Days, Settings, Store
from harlab.cohorts.people import Participant, find_participants
from harlab.cohorts.tables import write_days, write_notes
from harlab.cohorts.workers import measure_all
from harlab.errors import HarlabError
from harlab.inference import Model
from harlab.storage import sha256_of
from harlab.summary.text_output import printable

# A week's recording takes gigabytes, so more cores than this are used only when asked for.
_MOST_DEFAULT_JOBS = 4


def main(arguments: list[str]) -> None:
    flags = _parser().parse_args(arguments)
    participants = find_participants(flags.folder)
    _check(flags)
    model = Model(flags.model)
    settings = Settings(
        model.path, sha256_of(model.path), flags.smoothing, flags.checks_wear, read_options(flags)
    )
    cache, notes = flags.out.with_suffix(".cache"), flags.out.with_suffix(".notes.csv")
    cache.mkdir(parents=True, exist_ok=True)
    store = Store(cache)

    def people() -> Iterator[tuple[str, Days]]:
        return ((each.name, store.read(each)) for each in participants)

    try:
        with FileLock(cache / "lock", blocking=False):
            store.keep_only(participants)
            reused = _measure(participants, settings, store, flags.jobs)
            write_notes(notes, people())
            write_days(flags.out, people(), model.info, flags.valid_hours)
            rows = sum(len(days.totals) for _, days in people())
            errors = sum(len(days.errors) for _, days in people())
    except Timeout:
        raise HarlabError(f"another run is writing {flags.out}") from None
    except KeyboardInterrupt:
        print("harlab: stopped; the same command goes on from here", file=sys.stderr)
        raise
    print(f"{flags.out}: people {len(participants):,} (done before {reused:,}), rows {rows:,}")
    print(f"{notes}: errors {errors:,}")
    if errors:
        sys.exit(1)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="harlab cohort", description="Make a table with a row for each person and day."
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
    if flags.jobs < 1:
        raise HarlabError(f"--jobs is {flags.jobs}, not 1 or more")


def _measure(participants: list[Participant], settings: Settings, store: Store, jobs: int) -> int:
    """Measure whoever is not done, show everyone's errors, and return how many were done."""

    def show_errors(participant: Participant) -> None:
        for line in store.read(participant).errors:
            tqdm.write(f"harlab: {printable(line)}", sys.stderr)

    waiting = []
    for participant in participants:
        if store.is_done(participant, settings):
            show_errors(participant)
        else:
            waiting.append(participant)
    done = len(participants) - len(waiting)
    with (
        tqdm(total=len(participants), initial=done, unit="person") as progress,
        closing(measure_all(waiting, settings, store, jobs)) as finished,
    ):
        for participant in finished:
            show_errors(participant)
            progress.update()
    return done
