"""List a folder so that nothing in it is passed over in silence."""

import os
import stat
from collections.abc import Iterator
from pathlib import Path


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
