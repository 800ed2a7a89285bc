"""Where a data set comes from: a published archive, or a folder of the user's."""

from dataclasses import dataclass

from harlab.errors import HarlabError
from harlab.jobs.dvc_experiment import advice_on_ignored_files
from harlab.jobs.job import PortablePath
from harlab.storage import sha256_of, short_digest

MIRROR_VARIABLE = "HARLAB_MIRROR"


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
            raise HarlabError(f"{self.folder} is not a folder{advice_on_ignored_files()}")
        files = (path.relative_to(self.folder) for path in self.folder.rglob("*") if path.is_file())
        names = [path.as_posix() for path in sorted(files, key=lambda path: path.parts)]
        return short_digest([(name, sha256_of(self.folder / name)) for name in names])
