"""Where a data set comes from: a published archive, or a folder of the user's."""

import os
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Annotated

from pydantic import PlainSerializer

from harlab.errors import HarlabError
from harlab.folders import content_digest, file_digest
from harlab.paths import DEMO_MIRROR, home, is_in_a_copy
from harlab.storage import short_digest

MIRROR_VARIABLE = "HARLAB_MIRROR"
# A path that is written with forward slashes on every system.
PortablePath = Annotated[Path, PlainSerializer(PurePath.as_posix, when_used="json")]


@dataclass(frozen=True)
class Archive:
    """Pinned by its own hash or, where the host repacks it, by that of the members that are read.

    `members` is an expression for the ends of their paths. With no pin, any download is accepted.
    """

    file: str
    url: str
    sha256: str | None = None
    members_sha256: str | None = None
    members: str = r"[^/]+\.csv"


@dataclass(frozen=True)
class Folder:
    folder: PortablePath

    def digest(self) -> str:
        if not (self.folder.is_dir() or (self.folder.suffix == ".zip" and self.folder.exists())):
            advice = "; give `dvc exp run` what Git ignores with --copy-paths"
            raise HarlabError(f"{self.folder} is not a folder{advice if is_in_a_copy() else ''}")
        return content_digest(self.folder)


def mirror_address() -> str:
    """The folder or URL that stands in for the archives' own addresses; empty if none does."""
    address = os.environ.get(MIRROR_VARIABLE, "").rstrip("/")
    if not address:
        return str(home() / DEMO_MIRROR) if (home() / DEMO_MIRROR / "SHA256SUMS").exists() else ""
    if is_remote(address):
        return address
    # A queued experiment runs in a copy, so a relative path is the workspace's.
    return str(home() / Path(address.removeprefix("file://")).expanduser())


def is_remote(address: str) -> bool:
    return address.startswith(("http://", "https://"))


def mirrored(file: str) -> str | None:
    """A digest of the mirror's archive, or of a server's address; None if there is neither."""
    if is_remote(address := mirror_address()):
        return short_digest(address.rpartition("@")[2])
    return (
        file_digest(Path(address, file))[:16] if address and Path(address, file).is_file() else None
    )
