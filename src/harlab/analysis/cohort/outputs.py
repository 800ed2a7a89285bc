"""A cohort's files, which change together or not at all."""

import csv
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from harlab.errors import HarlabError

EPOCH_SECONDS = {"minute": 60, "hour": 3600}


@dataclass(frozen=True)
class Outputs:
    days: Path
    nights: Path
    people: Path
    notes: Path
    epochs: Path
    page: Path

    @classmethod
    def beside(cls, days: Path) -> "Outputs":
        suffixes = ".nights.csv", ".people.csv", ".notes.csv", ".epochs.csv", ".html"
        return cls(days, *map(days.with_suffix, suffixes))

    def __iter__(self) -> Iterator[Path]:
        return iter(vars(self).values())

    def earlier_epochs(self) -> int | None:
        """The length of the epochs that an earlier run wrote, whose table must not go stale."""
        with suppress(OSError, KeyError, ValueError), self.epochs.open(encoding="utf-8") as file:
            rows = islice(csv.DictReader(file), 1000)
            are_hours = [row["time"].endswith(":00") for row in rows if row["format_version"]]
            return EPOCH_SECONDS["hour" if are_hours and all(are_hours) else "minute"]
        return None

    @contextmanager
    def replaced(self, scratch: Path) -> Iterator["Outputs"]:
        """Yield the same names in the folder `scratch`, and move them here once all are whole."""
        shutil.rmtree(scratch, ignore_errors=True)
        drafts = Outputs.beside(scratch / self.days.name)
        try:
            scratch.mkdir()
            yield drafts
            for draft, target in zip(drafts, self, strict=True):
                if draft.exists():
                    shutil.move(draft, target)
        except OSError as error:
            cause = f"{error.strerror}; the tables are as they were"
            raise HarlabError(f"{self.days} cannot be written: {cause}") from None
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
