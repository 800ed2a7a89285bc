"""Where a data set comes from: a published archive, or a folder of the user's."""

from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Annotated

from pydantic import PlainSerializer

from harlab.errors import HarlabError
from harlab.paths import is_in_a_copy
from harlab.storage import sha256_of, short_digest

MIRROR_VARIABLE = "HARLAB_MIRROR"
# A path that is written with forward slashes on every system.
PortablePath = Annotated[Path, PlainSerializer(PurePath.as_posix, when_used="json")]


@dataclass(frozen=True)
class Archive:
    """Pinned by its own hash or, where the host repacks it, by that of the members that are read.

    `members` is an expression for the ends of their paths.
    """

    file: str
    url: str
    sha256: str | None = None
    members_sha256: str | None = None
    members: str = r"[^/]+\.csv"

    def __post_init__(self) -> None:
        if not (self.sha256 or self.members_sha256):
            raise HarlabError(f"{self.file} needs a sha256 or a members_sha256")


@dataclass(frozen=True)
class Folder:
    folder: PortablePath

    def digest(self) -> str:
        if not self.folder.is_dir():
            advice = "; give `dvc exp run` what Git ignores with --copy-paths" * is_in_a_copy()
            raise HarlabError(f"{self.folder} is not a folder{advice}")
        files = (path.relative_to(self.folder) for path in self.folder.rglob("*") if path.is_file())
        names = [path.as_posix() for path in sorted(files, key=lambda path: path.parts)]
        return short_digest([(name, sha256_of(self.folder / name)) for name in names])
