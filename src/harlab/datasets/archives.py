"""Read members of an archive in memory. Nothing is unpacked, so no member can escape a folder."""

import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pyarrow
from pyarrow import csv

from harlab.errors import HarlabError, first_line

Member = tuple[re.Match[str], bytes]
_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, EOFError, OSError)
_THREADS = 4


def members(archive: Path, pattern: str, inner: str | None = None) -> Iterator[Member]:
    """Each member whose path ends in `pattern`, whatever folders are above it.

    If the archive has a zip named `inner`, its members are the ones that count.
    """
    wanted = re.compile(rf"(?:^|/){pattern}$")
    is_zip, found = archive.suffix == ".zip", False
    matches = _zip_members(archive, wanted, inner) if is_zip else _tar_members(archive, wanted)
    try:
        for member in matches:
            found = True
            yield member
    except _DAMAGE as error:
        raise HarlabError(
            f"{archive} cannot be read ({first_line(error)}); delete it and run again"
        ) from None
    if not found:
        raise HarlabError(f"{archive} is not the expected archive: no member matches {pattern}")


@contextmanager
def as_published(name: str) -> Iterator[None]:
    """Blame the member for whatever goes wrong while it is parsed."""
    try:
        yield
    except (pyarrow.ArrowException, OSError, ValueError, LookupError, EOFError) as error:
        cause = first_line(error)
        raise HarlabError(f"{name.lstrip('/')} is not as it was published: {cause}") from None


def columns_of(
    content: bytes, name: str, types: Sequence[str], header: bool = False
) -> list[np.ndarray]:
    """The first columns of a member's CSV table, with the given Arrow types."""
    kinds = {f"f{place}": pyarrow.type_for_alias(kind) for place, kind in enumerate(types)}
    with as_published(name):
        table = csv.read_csv(
            io.BytesIO(content),
            csv.ReadOptions(use_threads=False, autogenerate_column_names=True, skip_rows=header),
            convert_options=csv.ConvertOptions(column_types=kinds, include_columns=list(kinds)),
        )
    return [column.to_numpy() for column in table.columns]


def _zip_members(
    archive: Path | io.BytesIO, wanted: re.Pattern[str], inner: str | None
) -> Iterator[Member]:
    with zipfile.ZipFile(archive) as opened, ThreadPoolExecutor(_THREADS) as pool:
        names = sorted(opened.namelist())
        nested = [name for name in names if name.rpartition("/")[2] == inner]
        for name in nested:
            yield from _zip_members(io.BytesIO(opened.read(name)), wanted, None)
        matches = [match for name in names if name not in nested and (match := wanted.search(name))]
        # Decompressing takes most of a reader's time, and needs no interpreter lock.
        contents = pool.map(opened.read, [match.string for match in matches])
        yield from zip(matches, contents, strict=True)


def _tar_members(archive: Path, wanted: re.Pattern[str]) -> Iterator[Member]:
    with tarfile.open(archive) as opened:
        for member in opened:
            match = wanted.search(member.name)
            if match and member.isfile() and (stream := opened.extractfile(member)):
                yield match, stream.read()
