"""Who did what in a recording: told by its path, its columns or a manifest."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from harlab.datasets.names import MISSING, tidy_label, tidy_person
from harlab.datasets.trial import UNLABELLED
from harlab.errors import HarlabError
from harlab.recordings.labels import LabelColumns
from harlab.recordings.words import listed

FIELDS = ("person", "activity", "breathing", "placement", "recording")
# Samples that differ in one of these are of different recordings.
OWNERS = ("person", "placement", "recording")
Fields = Mapping[str, str]


class Labelling:
    def __init__(self, columns: Mapping[str, Any], renames: Mapping[Any, str | None]) -> None:
        check_fields(list(columns))
        self._columns = {field: str(column) for field, column in columns.items()}
        self._renames = {tidy_label(str(old)): new for old, new in renames.items()}
        self._people: dict[str, str] = {}
        self._spellings: dict[str, dict[str, None]] = defaultdict(dict)
        self.columns = LabelColumns(
            apart=[column for field, column in self._columns.items() if field in OWNERS],
            along=[column for field, column in self._columns.items() if field not in OWNERS],
        )

    def in_columns(self, cells: Fields) -> dict[str, str]:
        return self.filled({field: cells[column] for field, column in self._columns.items()})

    def filled(self, cells: Fields) -> dict[str, str]:
        """The cells that have a value. `NA` is none, unless `labels` renames it."""
        return {
            field: text
            for field, text in cells.items()
            if text and (text not in MISSING or tidy_label(text) in self._renames)
        }

    def labels_of(self, *sources: Fields) -> tuple[str, str, str]:
        """The person, the placement and the label, each of which may be empty."""
        person, activity, breathing, placement = (self._agreed(f, sources) for f in FIELDS[:4])
        if not activity or breathing is None or placement is None:
            return person or "", placement or "", UNLABELLED
        if not person:
            raise HarlabError(f"it has rows of {activity} with no person")
        return person, placement, f"{activity}/{breathing}" if breathing else activity

    def agree(self, one: Fields, other: Fields) -> bool:
        """Whether the two say the same in each field that both have."""
        shared = one.keys() & other.keys()
        return all(self._tidy(key, one[key]) == self._tidy(key, other[key]) for key in shared)

    def notes(self) -> list[str]:
        merged = [" = ".join(each) for each in self._spellings.values() if len(each) > 1]
        return [f"taken as one: {listed(merged)}"] if merged else []

    def _agreed(self, field: str, sources: tuple[Fields, ...]) -> str | None:
        values = {self._tidy(field, each[field]) for each in sources if field in each}
        if len(values) > 1:
            both = " and ".join(sorted(map(str, values)))
            raise HarlabError(f"it is given two values of {field}: {both}")
        return values.pop() if values else ""

    def _tidy(self, field: str, text: str) -> str | None:
        if field == "recording":
            return tidy_person(text)
        if field == "person":
            key = re.sub(r"(?<=[^\W\d])[ _-]+|[ _-]+(?=[^\W\d])", "", tidy_person(text))
            name = self._people.setdefault(key, tidy_person(text))
        elif (name := tidy_label(text)) in self._renames:
            return None if self._renames[name] is None else str(self._renames[name])
        else:
            name = "/".join(map(tidy_label, text.split("/")))
        self._spellings[name][text] = None
        return name


def owners_in(fields: Fields) -> dict[str, str]:
    return {field: text for field, text in fields.items() if field in OWNERS}


def check_fields(names: list[str]) -> None:
    if wrong := [name for name in names if name not in FIELDS]:
        raise HarlabError(f"a recording has no {wrong[0]!r}; choose from {', '.join(FIELDS)}")
