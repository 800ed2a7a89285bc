"""Read members of an archive in memory. Nothing is unpacked, so no member can escape a folder."""

import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from harlab.errors import HarlabError, first_line


def members(archive: Path, pattern: str) -> Iterator[tuple[re.Match[str], bytes]]:
    """Each member whose path ends in `pattern`, whatever folders are above it."""
    wanted = re.compile(rf"(?:^|/){pattern}$")
    found = False
    try:
        for member in (_zip_members if archive.suffix == ".zip" else _tar_members)(archive, wanted):
            found = True
            yield member
    except (zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError, OSError) as error:
        raise HarlabError(
            f"{archive} cannot be read ({first_line(error)}); delete it and run again"
        ) from None
    if not found:
        raise HarlabError(f"{archive} is not the expected archive: no member matches {pattern}")


def _zip_members(archive: Path, wanted: re.Pattern[str]) -> Iterator[tuple[re.Match[str], bytes]]:
    with zipfile.ZipFile(archive) as opened:
        for name in sorted(opened.namelist()):
            if match := wanted.search(name):
                yield match, opened.read(name)


def _tar_members(archive: Path, wanted: re.Pattern[str]) -> Iterator[tuple[re.Match[str], bytes]]:
    with tarfile.open(archive) as opened:
        for member in opened:
            match = wanted.search(member.name)
            if match and member.isfile() and (stream := opened.extractfile(member)):
                yield match, stream.read()
