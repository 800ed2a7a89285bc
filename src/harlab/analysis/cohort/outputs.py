"""A cohort's files, which change together or not at all."""

import csv
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from harlab.errors import HarlabError

EPOCH_SECONDS = {"minute": 60, "hour": 3600}


class Outputs(NamedTuple):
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

    def earlier_epochs(self) -> int | None:
        """The length of the epochs that an earlier run wrote, whose table must not go stale."""
        with suppress(OSError, KeyError, ValueError), self.epochs.open(encoding="utf-8") as file:
            rows = islice(csv.DictReader(file), 1000)
            are_hours = [row["time"].endswith(":00") for row in rows if row["format_version"]]
            return EPOCH_SECONDS["hour" if are_hours and all(are_hours) else "minute"]
        return None

    @contextmanager
    def replaced(self) -> Iterator["Outputs"]:
        """Yield the same names in a scratch folder, and move them here once all are whole."""
        scratch = self.days.with_name(f".partial-{self.days.name}.tables")
        shutil.rmtree(scratch, ignore_errors=True)
        drafts, target = Outputs.beside(scratch / self.days.name), self.days
        try:
            (scratch / "before").mkdir(parents=True)
            yield drafts
            with ExitStack() as undo:
                for draft, target in zip(drafts, self, strict=True):
                    if draft.exists():
                        undo.callback(_replace(draft, target, scratch / "before" / target.name))
                undo.pop_all()
        except OSError as error:
            remedy = "; close it if it is open" if isinstance(error, PermissionError) else ""
            cause = f"{error.strerror}{remedy}. The tables are as they were"
            raise HarlabError(f"{target} cannot be written: {cause}") from None
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def _replace(draft: Path, target: Path, backup: Path) -> Callable[[], object]:
    """Replace the target, and return what puts it back."""
    if existed := target.exists():
        shutil.copy2(target, backup)
    draft.replace(target)
    return partial(backup.replace, target) if existed else target.unlink
