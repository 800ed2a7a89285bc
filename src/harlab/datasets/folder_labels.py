"""Who did what in a file of the user's: told by its path, its columns or a manifest."""

import re
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from harlab.errors import HarlabError
from harlab.patterns import compile_pattern

FIELDS = ("person", "activity", "breathing", "placement")
# What a table may call each of these, and the other columns of a manifest.
HEADINGS = {
    "file": ("file", "filename", "file_name", "path"),
    "person": ("person", "subject", "participant", "user"),
    "activity": ("activity", "label"),
    "breathing": ("breathing",),
    "placement": ("placement",),
    "start": ("start", "start_s"),
    "end": ("end", "end_s"),
}


def tidy_label(text: object) -> str:
    """`Lying Back`, `lying-back` and `lyingBack` are all `lying_back`, but -1 is not 1."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", str(text)))
    return "_".join(re.findall(r"^-\d+$|[^\W_]+", spaced.strip())).casefold()


def tidy_person(text: str) -> str:
    """`P01` and `p1` are one person. Taken for two, they could land on both sides of a split."""
    spaced = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    return re.sub(r"(?<!\d)0+(?=\d)", "", spaced)


class Labelling:
    def __init__(
        self,
        folder: Path,
        pattern: str | None,
        columns: Mapping[str, str],
        renames: Mapping[Any, str | None],
        has_manifest: bool,
    ) -> None:
        if not (isinstance(columns, Mapping) and isinstance(renames, Mapping)):
            raise HarlabError("columns and labels are mappings, such as {person: subject_id}")
        if not isinstance(pattern, str | None):
            raise HarlabError('put the pattern in quotes, as in "{person}/{activity}.csv"')
        in_pattern = re.findall(r"\{(.*?)\}", pattern or "")
        if wrong := [name for name in (*in_pattern, *columns) if name not in FIELDS]:
            raise HarlabError(f"a recording has no {wrong[0]!r}; choose from {', '.join(FIELDS)}")
        lacking = [name for name in FIELDS[:2] if name not in (*in_pattern, *columns)]
        if lacking and not has_manifest:
            raise HarlabError(
                f"nothing tells the {lacking[0]} in {folder}; give a pattern, columns or a manifest"
            )
        self._folder, self._pattern = folder, pattern
        self._expression = compile_pattern(pattern, FIELDS) if pattern else None
        self._columns = {field: str(column) for field, column in columns.items()}
        self._renames = {tidy_label(old): new for old, new in renames.items()}

    @property
    def columns(self) -> list[str]:
        return list(self._columns.values())

    def from_path(self, file: str) -> dict[str, str]:
        if self._expression is None:
            return {}
        if not (match := self._expression.fullmatch(file)):
            raise HarlabError(
                f"{self._folder / file} does not match the pattern {self._pattern}; "
                "rename it, or skip it"
            )
        return match.groupdict()

    def labels_of(
        self, file: str, in_manifest: Mapping[str, str], cells: Mapping[str, str]
    ) -> tuple[str, str, str] | None:
        """The person, the label and the placement, or None for rows with no label to use."""
        in_columns = {field: cells[column] for field, column in self._columns.items()}
        sources = self.from_path(file), in_manifest, in_columns
        if not any("activity" in each for each in sources):
            raise HarlabError(f"the manifest of {self._folder} needs a column named activity")
        person, activity, breathing, placement = (
            self._agreed(file, field, sources) for field in FIELDS
        )
        if not activity or breathing is None or placement is None:
            return None
        if not person:
            raise HarlabError(f"{self._folder / file} has rows of {activity} with no person")
        return person, f"{activity}/{breathing}" if breathing else activity, placement

    def _agreed(self, file: str, field: str, sources: tuple[Mapping[str, str], ...]) -> str | None:
        tidy = tidy_person if field == "person" else self._renamed
        values = {tidy(each[field]) for each in sources if each.get(field)}
        if len(values) > 1:
            both = " and ".join(sorted(map(str, values)))
            raise HarlabError(f"{self._folder / file} is given two values of {field}: {both}")
        return values.pop() if values else ""

    def _renamed(self, text: str) -> str | None:
        parts = "/".join(map(tidy_label, text.split("/")))
        new = self._renames.get(tidy_label(text), parts)
        return None if new is None else str(new)
