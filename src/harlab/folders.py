"""List a folder so that nothing in it is passed over in silence, and digest what it holds."""

import os
import stat
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from harlab.storage import sha256_of, short_digest


def is_hidden(name: str) -> bool:
    return name.startswith((".", "~$", "__MACOSX")) and name != ".."


def is_unreadable(path: Path) -> bool:
    """Whether what `files_under` gave is a folder, or cannot be reached."""
    try:
        return stat.S_ISDIR(path.stat().st_mode)
    except OSError:
        return True


def files_under(path: Path, above: tuple[str, ...] = ()) -> Iterator[Path]:
    """The path itself, or the visible files under it in order, with links followed.

    A link to nothing, and a folder that cannot be listed, are given like files.
    """
    try:
        entries = sorted(path.iterdir())
    except OSError:
        yield path
        return
    if (real := os.path.realpath(path)) not in above:
        for entry in entries:
            if not is_hidden(entry.name):
                yield from files_under(entry, (*above, real))


def content_digest(path: Path) -> str:
    """A digest of the names and the bytes of the files under a path, with links followed."""
    files = (file for file in files_under(path) if file.is_file())
    return short_digest([(file.relative_to(path).as_posix(), file_digest(file)) for file in files])


def file_digest(file: Path) -> str:
    """Its SHA-256. The jobs of a sweep share their files, so one is read again only if changed."""
    status = file.stat()
    state = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return _sha256_once(file.absolute(), state)


@lru_cache(maxsize=2**16)
def _sha256_once(file: Path, state: tuple[int, ...]) -> str:
    return sha256_of(file)
