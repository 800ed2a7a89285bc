"""Find the participants in a cohort's folder, and the files of each."""

import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from harlab.errors import HarlabError
from harlab.folders import files_under, is_hidden, is_unreadable
from harlab.patterns import compile_pattern

_EXTENSION = re.compile(r"(\.[a-z][a-z0-9]{1,6})?(\.gz)?$", re.IGNORECASE)
_NOT_RECORDINGS = {".md", ".pdf", ".doc", ".docx", ".html", ".png", ".jpg", ".ini", ".db", ".log"}
_FIELDS = ("person", "visit")
_VISIT = r"(?i)(visit|wave|session|timepoint|round|[vt])[ _-]?\d\d?|baseline|follow.?up.*|pre|post"
_ID = r"(?i)(p|s|pt|id|sub|subj|subject|participant)[ _-]?\d+|\d{3,5}"
_EXPORT_SUFFIX = r"(?i)[ _-]?(raw|export|\d+ ?sec).*"
# ActiLife ends a download's name with its date, and adds to that for each export.
_OF_ACTILIFE = r"(.* \(\d{4}-\d\d-\d\d\))(RAW|\d+sec.*)"


@dataclass(frozen=True)
class Participant:
    name: str
    paths: list[Path]
    visit: str = ""

    @property
    def label(self) -> str:
        return f"{self.name}, {self.visit}" if self.visit else self.name

    def file_states(self) -> list[tuple[object, ...]]:
        """The name, size, time and mode of each file, which show a change without reading it."""
        states: list[tuple[object, ...]] = []
        for path in self.paths:
            for file in files_under(path):
                states.append((file.relative_to(path.parent).as_posix(),))
                with suppress(OSError):
                    state = file.stat()
                    states[-1] += state.st_size, state.st_mtime_ns, state.st_mode
        return states


def find_participants(folder: Path, patterns: Sequence[str] = ()) -> list[Participant]:
    """Group paths by the first pattern that matches, or else by name: `p1.csv` goes with `p1/`."""
    if not folder.is_dir():
        raise HarlabError(f"{folder}: not a folder with a file or subfolder for each person")
    paths = defaultdict(list)
    if patterns:
        for path, fields in _matches(folder, folder, list(map(_compiled, patterns))):
            paths[fields["person"], fields.get("visit", "")].append(path)
    else:
        downloads = {path: re.sub(_OF_ACTILIFE, r"\1", _name(path)) for path in _entries(folder)}
        files = Counter(downloads.values())
        for path, download in downloads.items():
            paths[download if files[download] > 1 else _name(path), ""].append(path)
    if not paths:
        cause = f"no path matches {' or '.join(patterns)}" if patterns else "it holds no recordings"
        raise HarlabError(f"{folder}: {cause}")
    return [Participant(name, paths[name, visit], visit) for name, visit in sorted(paths)]


def require_clear_layout(participants: list[Participant]) -> None:
    """Refuse people found by name alone if a name may be an export's or a visit's."""
    names = {each.name for each in participants}
    paths = [path for each in participants for path in each.paths]
    as_named = _pattern_flags(path.name.removeprefix(_name(path)) for path in paths)
    marks = (re.search(_EXPORT_SUFFIX, name) for name in sorted(names))
    owners = {mark.string: mark.string[: mark.start()] for mark in marks if mark}
    if owners := {export: owner for export, owner in owners.items() if owner in names}:
        export, owner = next(iter(owners.items()))
        endings = (path.name.removeprefix(owners.get(_name(path), _name(path))) for path in paths)
        raise HarlabError(
            f"{owner} and {export} may be one person; if so, give {_pattern_flags(endings)}; "
            f"if they are two, give {as_named}"
        )
    for path in filter(Path.is_dir, paths):
        inside = []
        with suppress(OSError):  # Measuring will name a folder that cannot be read.
            inside = [each for each in _entries(path) if re.fullmatch(_ID, _name(each))]
        is_visit = re.fullmatch(_VISIT, path.name)
        holds_people = len(set(map(_name, inside))) > 1 and not re.search(r"\d", path.name)
        if inside and (is_visit or holds_people):
            suffix = ".*" if inside[0].is_file() else ""
            raise HarlabError(
                f"{path.name} may be a visit with several people; if so, give --pattern "
                f"'{{visit}}/{{person}}{suffix}'; if it is one person, give {as_named}"
            )


def pattern_warnings(folder: Path, participants: list[Participant]) -> list[str]:
    """A warning if any recording matches no pattern."""
    left = [each.relative_to(folder) for each in _outside(folder, participants)]
    more = f" and {len(left) - 1:,} more" if len(left) > 1 else ""
    return [f"{each}{more} left out, as no --pattern matches" for each in left[:1]]


def _pattern_flags(endings: Iterable[str]) -> str:
    """The longest ending is first, as the first match counts."""
    ordered = sorted(set(endings), key=lambda ending: (-len(ending), ending))
    return " ".join(f"--pattern {shlex.quote('{person}' + ending)}" for ending in ordered)


def _name(path: Path) -> str:
    return path.name if path.is_dir() else _EXTENSION.sub("", path.name, count=1)


def _entries(folder: Path) -> list[Path]:
    return [
        path
        for path in sorted(folder.iterdir())
        if not is_hidden(path.name)
        and (path.is_dir() or path.suffix.lower() not in _NOT_RECORDINGS)
    ]


def _compiled(pattern: str) -> re.Pattern[str]:
    fields = set(re.findall(r"\{(.*?)\}", pattern))
    if "person" not in fields or fields - set(_FIELDS):
        raise HarlabError(f"--pattern {pattern} needs {{person}}, and may have only {{visit}} too")
    return compile_pattern(pattern.rstrip("/"), _FIELDS)


def _matches(
    root: Path, folder: Path, patterns: list[re.Pattern[str]]
) -> Iterator[tuple[Path, dict[str, str]]]:
    """The matching paths. A folder is taken whole, so that an app's export stays together."""
    for path in _entries(folder):
        relative = path.relative_to(root).as_posix()
        if match := next(filter(None, (each.fullmatch(relative) for each in patterns)), None):
            yield path, match.groupdict()
        elif path.is_dir() and not root.resolve().is_relative_to(path.resolve()):
            yield from _matches(root, path, patterns)


def _outside(folder: Path, participants: list[Participant]) -> list[Path]:
    taken = {path for each in participants for path in each.paths}
    return [
        path
        for path in files_under(folder)
        if taken.isdisjoint([path, *path.parents])
        and (is_unreadable(path) or path.suffix.lower() not in {"", *_NOT_RECORDINGS})
    ]
