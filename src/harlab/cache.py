"""Folders that are built once, whole, by one process at a time, and checked before reuse."""

import hashlib
from collections.abc import Callable
from pathlib import Path

from filelock import FileLock

from harlab.errors import HarlabError
from harlab.storage import atomic_folder, read_json, sha256_of, write_json

CACHE = Path(".harlab")
MANIFEST_FILE = "manifest.json"
_PACKAGE = Path(__file__).parent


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
    files = sorted(path for path in folder.iterdir() if path.name != MANIFEST_FILE)
    return {path.name: sha256_of(path) for path in files}


def code_digest(*parts: str) -> str:
    """A digest of some of harlab's own modules and subpackages, for use in a cache key."""
    digest = hashlib.sha256()
    for part in (_PACKAGE / name for name in parts):
        for path in [part] if part.suffix else sorted(part.rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()
