"""Folders that are built once, whole, by one process at a time, and checked before reuse."""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

from filelock import FileLock

from harlab.errors import HarlabError
from harlab.storage import atomic_folder, read_json, sha256_of, write_json

CACHE = Path(".harlab")
MANIFEST_FILE = "manifest.json"


def ensure(folder: Path, build: Callable[[Path], object]) -> Path:
    """Have `build` fill `folder`, unless it is there and unharmed."""
    with lock(folder):
        if not is_whole(folder):
            with atomic_folder(folder) as scratch:
                build(scratch)
                write_json(scratch / MANIFEST_FILE, {"files": checksums(scratch)})
    return folder


def lock(path: Path) -> FileLock:
    path.parent.mkdir(parents=True, exist_ok=True)
    return FileLock(path.with_name(f"{path.name}.lock"))


def is_whole(folder: Path) -> bool:
    try:
        return read_json(folder / MANIFEST_FILE)["files"] == checksums(folder)
    except HarlabError:
        return False


def checksums(folder: Path) -> dict[str, str]:
    files = sorted(folder.iterdir(), key=lambda path: path.name)  # Windows would ignore case.
    own = (path for path in files if path.name != MANIFEST_FILE)
    return {path.name: _checksum(path.resolve(), _state(path)) for path in own}


def _state(path: Path) -> tuple[int, ...]:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


@lru_cache(maxsize=1024)
def _checksum(path: Path, state: tuple[int, ...]) -> str:
    """Read once in a process, unless the file's state changes: many jobs share each input."""
    return sha256_of(path)
