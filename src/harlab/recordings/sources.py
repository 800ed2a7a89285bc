"""Find the tables in a file, folder, archive or workbook, and group them into exports."""

import csv
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

import pyarrow as pa

from harlab.errors import HarlabError, first_line
from harlab.recordings import limits

_SUFFIXES = {".csv", ".tsv", ".txt", ".gz", ".zip", ".parquet", ".xls", ".xlsx", ".ods"}
_ZIP, _GZIP, _OLD_EXCEL = b"PK", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "content.xml"}
# Apps that write one table per sensor give them these names.
_SENSOR_TABLE = re.compile(
    r"rawdata|gravity|(total|linear)?acc(el|eleration|elerometer)?(uncalibrated)?"
    r"|(gyro|gyroscope|magnetometer)(uncalibrated)?"
)
_METADATA_TABLE = re.compile(r"metadata(time|device)?")
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, csv.Error, pa.ArrowException)

ErrorHandler = Callable[[HarlabError], None]


@dataclass(frozen=True)
class Member:
    """A file, a member of an archive or a sheet. `open` gives a binary stream."""

    name: str
    open: Callable[[], Any]

    @property
    def stem(self) -> str:
        return re.sub(r"(\.[a-z]+)+$", "", PurePosixPath(self.name).name, flags=re.I)

    @property
    def key(self) -> str:
        return re.sub(r"[\W_]", "", self.stem).lower()


@dataclass(frozen=True)
class Export:
    """The tables of one recording, and those that describe it."""

    name: str
    sensors: list[Member]
    metadata: list[Member]


@contextmanager
def blaming(name: str, on_error: ErrorHandler | None = None) -> Iterator[None]:
    """Turn whatever goes wrong while reading `name` into one line that names it."""
    try:
        yield
        return
    except HarlabError as error:
        fault = error if str(error).startswith(name) else type(error)(f"{name}: {error}")
    except _DAMAGE as error:
        fault = HarlabError(f"{name}: the file is damaged ({first_line(error)})")
    except OSError as error:
        fault = HarlabError(f"{name}: {error.strerror or f'the file is damaged ({error})'}")
    except MemoryError:
        fault = HarlabError(f"{name}: too large for this machine's memory")
    if on_error is None:
        raise fault
    on_error(fault)


def find_exports(path: Path, on_error: ErrorHandler | None) -> list[Export]:
    files = [path]
    if path.is_dir():
        files = [
            each
            for each in sorted(path.rglob("*"))
            if each.is_file() and _may_hold_tables(each.relative_to(path).as_posix())
        ]
    members: list[Member] = []
    for file in files:
        with blaming(file.as_posix(), on_error):
            check_size(file.stat().st_size)
            if not file.is_file():
                raise HarlabError("not a regular file; pipe a stream to `harlab predict -`")
            members += list(_unpack(Member(file.as_posix(), partial(file.open, "rb"))))
            if not members and not path.is_dir():
                raise HarlabError("the archive holds no tables")
    if not files:
        with blaming(path.as_posix(), on_error):
            raise HarlabError("the folder holds no tables")
    if [member.name for member in members] == [path.as_posix()]:
        return [Export(members[0].name, members, [])]
    return list(_group(members))


def check_size(size: int, limit: int | None = None) -> None:
    limit = limit or limits.MAX_BYTES
    if size > limit:
        raise HarlabError(f"its content is larger than the limit of {limit / 2**30:g} GiB")


def _may_hold_tables(relative: str) -> bool:
    path = PurePosixPath(relative)
    hidden = any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in path.parts)
    return path.suffix.lower() in _SUFFIXES and not hidden


def _unpack(member: Member, depth: int = 0) -> Iterator[Member]:
    """Containers are known by their first bytes, as apps do not always name them rightly."""
    if depth > limits.MAX_NESTING:
        raise HarlabError("archives are nested too deeply")
    with member.open() as stream:
        magic = stream.read(4)
    if magic.startswith(_GZIP):
        yield from _unpack(Member(member.name, partial(_gunzip, member)), depth + 1)
    elif magic == _OLD_EXCEL:
        yield from _sheets(member)
    elif magic.startswith(_ZIP) or (depth == 0 and member.name.lower().endswith(".zip")):
        archive = zipfile.ZipFile(member.name if depth == 0 else _held(member))
        size = sum(entry.file_size for entry in archive.infolist())
        if _WORKBOOK_PARTS.intersection(archive.namelist()):
            check_size(size, limits.MAX_HELD_BYTES)
            yield from _sheets(member)
            return
        check_size(size)
        for entry in sorted(filter(_may_hold_tables, archive.namelist())):
            inner = Member(f"{member.name}/{entry}", partial(_unzip, archive, entry))
            yield from _unpack(inner, depth + 1)
    else:
        yield member


@contextmanager
def _gunzip(member: Member) -> Iterator[gzip.GzipFile]:
    with member.open() as packed, gzip.open(packed) as stream:
        yield stream


def _unzip(archive: zipfile.ZipFile, entry: str) -> Any:
    try:
        return archive.open(entry)
    except RuntimeError:
        raise HarlabError("the archive is encrypted or packed in an unknown way") from None


def _held(member: Member) -> io.BytesIO:
    held = io.BytesIO()
    with member.open() as stream:
        while block := stream.read(2**24):
            held.write(block)
            check_size(held.tell(), limits.MAX_HELD_BYTES)
    held.seek(0)
    return held


def _sheets(member: Member) -> Iterator[Member]:
    """Each sheet as CSV, so that one parser serves both."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        workbook = CalamineWorkbook.from_filelike(_held(member))
        for name in workbook.sheet_names:
            text = io.StringIO()
            rows = workbook.get_sheet_by_name(name).to_python()
            csv.writer(text).writerows([map(_cell_text, row) for row in rows])
            yield Member(f"{member.name}/{name}", partial(io.BytesIO, text.getvalue().encode()))
    except CalamineError as error:
        raise HarlabError(f"the workbook is damaged ({first_line(error)})") from None


def _cell_text(cell: object) -> str:
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def _group(members: list[Member]) -> Iterator[Export]:
    folders: dict[str, list[Member]] = defaultdict(list)
    for member in members:
        folders[member.name.rpartition("/")[0]].append(member)
    for folder, tables in folders.items():
        if PurePosixPath(folder).name == "meta":
            continue
        metadata = [each for each in tables if _METADATA_TABLE.fullmatch(each.key)]
        metadata += folders.get(f"{folder}/meta".lstrip("" if folder else "/"), [])
        sensors = [each for each in tables if _SENSOR_TABLE.fullmatch(each.key)]
        others = [each for each in tables if each not in sensors and each not in metadata]
        if sensors:
            yield Export(folder or ".", sensors, metadata)
        # Beside an app's own tables lie its other sensors, such as a watch's: not recordings.
        if not (sensors and metadata):
            yield from (Export(each.name, [each], metadata) for each in others)
