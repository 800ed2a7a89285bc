"""Folders that are built once, whole, by one process at a time, and checked before reuse."""

import hashlib
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

from filelock import FileLock

from harlab.errors import HarlabError
from harlab.storage import atomic_folder, read_json, sha256_of, short_digest, write_json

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


def checksums(path: Path, digest: Callable[[Path], str] = sha256_of) -> dict[str, str]:
    """The digest of a file, or of each file under a folder, by its relative path."""
    files = [each for each in [path, *path.rglob("*")] if each.is_file()]
    names = {each.relative_to(path).as_posix(): each for each in files}
    return {
        name: _once(digest, names[name].resolve(), _state(names[name]))
        for name in sorted(names.keys() - {MANIFEST_FILE})
    }


def content_digest(folder: Path) -> str:
    """A digest of a folder's values. A Parquet file's bytes also name the library that wrote it."""
    return short_digest(checksums(folder, _values_digest))


def _values_digest(file: Path) -> str:
    if file.suffix != ".parquet":
        return _once(sha256_of, file, _state(file))
    import pandas as pd  # Half a second that `download` and `plan` need not pay.

    table = pd.read_parquet(file)
    rows = pd.util.hash_pandas_object(table, index=False).to_numpy()
    return short_digest(list(table), hashlib.sha256(rows.tobytes()).hexdigest())


def _state(path: Path) -> tuple[int, ...]:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


@lru_cache(maxsize=4096)
def _once(digest: Callable[[Path], str], path: Path, state: tuple[int, ...]) -> str:
    """Many jobs share each input, so a file is read again only if its state has changed."""
    return digest(path)
