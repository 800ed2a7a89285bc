"""The recordings in a folder or zip, by their paths inside it, and the files that are not read."""

import re
from collections.abc import Sequence
from fnmatch import translate
from pathlib import Path, PurePosixPath

from harlab.datasets.folder.paths import PathPattern
from harlab.errors import HarlabError
from harlab.folders import files_under
from harlab.recordings import ReadOptions
from harlab.recordings.finding.exports import Export, Member, group_into_exports
from harlab.recordings.finding.files import find_exports
from harlab.recordings.selection import has_acceleration_data
from harlab.recordings.words import listed

_STEM = "{stem}"
# A name in `skip` is that of a file or a folder, at any depth.
_ANY_DEPTH = "{}", "{}/*", "*/{}", "*/{}/*"


class Files:
    """The files that are not skipped. If `joined`, an app's export of several tables is one.

    Of an archive, which is not the user's to tidy, only those that match the pattern count.
    """

    def __init__(
        self,
        source: Path,
        pattern: PathPattern | None,
        skip: Sequence[str],
        manifest: str | None,
        joined: bool,
        options: ReadOptions,
    ) -> None:
        self.source, self._manifest, self._encoding = source, manifest, options.encoding
        skipped = [place.format(each.rstrip("/")) for each in skip for place in _ANY_DEPTH]
        self._skip = re.compile("|".join(map(translate, skipped)) or "(?!)")
        tables = re.escape(PurePosixPath(manifest or "").as_posix())
        if self.has_sidecars:
            tables = "(?:.*/)?" + tables.replace(re.escape(_STEM), "[^/]+")
        self._tables = re.compile(f"{tables}(?:/.*)?")  # A workbook's sheets lie below its name.
        found = find_exports(source, options.encoding, self._raise_if_wanted)
        self._members, wanted = {}, []
        for export in found:
            for member in (m for each in export.all for m in (*each.sensors, *each.metadata)):
                self._members[name := self._inside(member.name)] = member
                if not (self._is_spare(name) or self.is_skipped(self._inside(export.name))):
                    wanted.append(member)
        # Skipped files and manifests must have no say in which tables belong together.
        exports = list(group_into_exports(wanted))
        if not joined:
            sensors = (table for export in exports for each in export.all for table in each.sensors)
            exports = [Export(table.name, [table], []) for table in sensors]
        self.exports = {self._inside(export.name): export for export in exports}
        self._unread = self._unread_files(pattern) if source.is_dir() else []
        self.fields = pattern.fields_of(list(self.exports)) if pattern else {}
        for name in [each for each in self.exports if pattern and each not in self.fields]:
            self._pass_over(name, pattern.text if pattern else "", options)

    @property
    def has_sidecars(self) -> bool:
        return _STEM in (self._manifest or "")

    def is_skipped(self, name: str) -> bool:
        return bool(self._skip.match(name))

    def manifest_of(self, name: str) -> tuple[str, list[Member]]:
        """The name of the table that labels a recording, and its sheets."""
        own, path = PurePosixPath(name), PurePosixPath(self._manifest or "")
        if self.has_sidecars:
            stem = PurePosixPath(name.removesuffix(".gz")).stem
            folder = path.parent if path.parent.name else own.parent
            path = folder / path.name.replace(_STEM, stem)
        full = self.source / path
        if self.source.is_dir():
            sheets = [each.sensors[0] for each in find_exports(full, self._encoding)]
        elif not (sheets := [m for at, m in self._members.items() if at == path.as_posix()]):
            raise HarlabError(f"{self.source} has no {path}")
        return path.as_posix(), sheets

    def notes(self) -> list[str]:
        skipped = list(filter(self.is_skipped, self._members))
        kinds = {"skipped": skipped, "not read, as no recording": self._unread}
        return [f"{kind}: {listed(names)}" for kind, names in kinds.items() if names]

    def _is_spare(self, name: str) -> bool:
        return self.is_skipped(name) or bool(self._manifest and self._tables.fullmatch(name))

    def _inside(self, name: str) -> str:
        return name.removeprefix(self.source.as_posix()).removeprefix("/") or "."

    def _unread_files(self, pattern: PathPattern | None) -> list[str]:
        """The files that hold no table. One that looks like a recording stops the run."""
        parts = (name.split("/") for name in self._members)
        read = {"/".join(each[: depth + 1]) for each in parts for depth in range(len(each))}
        names = (self._inside(file.as_posix()) for file in files_under(self.source))
        unread = [name for name in names if name not in read and not self._is_spare(name)]
        for name in unread:
            if pattern and pattern.matches(name):
                raise HarlabError(
                    f"{self.source / name} matches the pattern, but is in no format that is "
                    "read; save it as CSV, or skip it"
                )
        return unread

    def _pass_over(self, name: str, pattern: str, options: ReadOptions) -> None:
        """Leave out a file that does not match, if it is an archive's or plainly no recording."""
        export = self.exports.pop(name)
        if not self.source.is_dir():
            return
        is_alike = PurePosixPath(pattern).suffix.lower() == PurePosixPath(name).suffix.lower()
        if is_alike or has_acceleration_data(export, options):
            raise HarlabError(
                f"{self.source / name} does not match the pattern {pattern}; rename it, or skip it"
            )
        self._unread.append(name)

    def _raise_if_wanted(self, error: HarlabError) -> None:
        if not self._is_spare(self._inside(str(error).partition(": ")[0])):
            raise error
