"""Folders that are built once, whole, by one process at a time, and checked before reuse."""

from collections.abc import Callable
from pathlib import Path

from filelock import FileLock

from harlab.errors import HarlabError
from harlab.folders import content_digest
from harlab.storage import atomic_folder, read_json, write_json

# Hidden, so that it is no part of the folder's content.
_MANIFEST = ".manifest.json"


def ensure(folder: Path, build: Callable[[Path], object]) -> Path:
    """Have `build` fill `folder`, unless it is there and unharmed."""
    with lock(folder):
        if not _is_whole(folder):
            with atomic_folder(folder) as scratch:
                build(scratch)
                write_json(scratch / _MANIFEST, {"content": content_digest(scratch)})
    return folder


def lock(path: Path) -> FileLock:
    return FileLock(path.with_name(f"{path.name}.lock"))


def _is_whole(folder: Path) -> bool:
    try:
        return read_json(folder / _MANIFEST)["content"] == content_digest(folder)
    except HarlabError:
        return False
