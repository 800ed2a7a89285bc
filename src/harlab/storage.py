"""Atomic writes, versioned JSON and file digests."""

import errno
import hashlib
import json
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import TYPE_CHECKING, Any

from harlab.errors import HarlabError

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def atomic_file(target: Path) -> Iterator[Path]:
    """Yield a scratch path that replaces `target` only if the block succeeds."""
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.with_name(f".partial-{os.getpid()}-{target.name}")
    try:
        yield scratch
        scratch.replace(target)
    except OSError as error:
        if error.errno in DISK_FAULTS or error.filename == str(scratch):
            raise OSError(error.errno, os.strerror(error.errno or 0), str(target)) from None
        raise
    finally:
        with suppress(OSError):
            scratch.unlink()


def prepare_output(target: Path) -> None:
    """Fail before the work if `target` cannot be written, and delete a killed run's scratch."""
    try:
        if target.is_dir():
            raise IsADirectoryError(errno.EISDIR, "it is a folder")
        target.parent.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=target.parent).close()
    except OSError as error:
        cause = "its folder is a file" if error.errno == errno.EEXIST else error.strerror
        raise HarlabError(f"{target} cannot be written: {cause}") from None
    for path in target.parent.glob(".partial-*"):
        if re.fullmatch(rf"\.partial-\d+-{re.escape(target.name)}", path.name):
            path.unlink(missing_ok=True)


@contextmanager
def atomic_folder(target: Path) -> Iterator[Path]:
    """Yield an empty folder that replaces `target` only if the block succeeds.

    A folder has one writer at a time, so a leftover scratch folder is that of a killed run.
    """
    scratch = target.with_name(f".partial-{target.name}")
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True)
    try:
        yield scratch
        shutil.rmtree(target, ignore_errors=True)
        scratch.replace(target)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def write_bytes(path: Path, content: bytes) -> None:
    with atomic_file(path) as scratch:
        scratch.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    """The same bytes on every system, since DVC goes by their hash."""
    write_bytes(path, text.encode())


def write_csv(path: Path, table: "pd.DataFrame") -> None:
    write_text(path, table.to_csv(index=False, float_format="%.6g", lineterminator="\n"))


def as_text_cell(value: object) -> object:
    """A spreadsheet would run text that starts like a formula, unless an apostrophe leads it."""
    is_formula = isinstance(value, str) and re.match(r"\s*(?!-\d+\.?\d*\Z)[=+\-@]", value)
    return f"'{value}" if is_formula else value


def write_json(path: Path, content: dict[str, Any]) -> None:
    write_text(path, json.dumps({"format_version": FORMAT_VERSION, **content}, indent=2) + "\n")


def read_json(path: Path) -> dict[str, Any]:
    """Read what `write_json` wrote, refusing a format from the future."""
    try:
        content: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
        version = content.pop("format_version")
    except FileNotFoundError:
        raise HarlabError(f"{path} is missing; `dvc repro` or `dvc pull` makes it") from None
    except (ValueError, KeyError):
        raise HarlabError(f"{path} is damaged; delete it and run `dvc repro`") from None
    if version > FORMAT_VERSION:
        raise HarlabError(f"{path} has format {version}; upgrade harlab to read it")
    return content


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def text_digest(*files: Path) -> str:
    """The SHA-256 of these files with LF line ends, as Git may change those."""
    content = b"".join(file.read_bytes() for file in files)
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def short_digest(*parts: object) -> str:
    """A stable name for some JSON values. The order of keys counts, as that of classes must."""
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:16]
