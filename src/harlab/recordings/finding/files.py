"""Find the tables in a file, folder, archive or workbook, and group them into exports."""

import gzip
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from harlab.errors import HarlabError, first_line
from harlab.folders import files_under, is_hidden, is_unreadable
from harlab.recordings import limits
from harlab.recordings.faults import (
    EPOCH_COUNTS,
    EpochCountsError,
    ErrorHandler,
    TransientError,
    with_filename,
)
from harlab.recordings.finding.exports import Export, Member, group_into_exports
from harlab.recordings.finding.json_tables import json_tables, may_hold_readings
from harlab.recordings.formats import empatica, makers
from harlab.recordings.limits import check_size

_SUFFIXES = {
    ".csv", ".tsv", ".txt", ".log", ".dat", ".gz", ".zip", ".parquet", ".npy", ".mat",
    ".xls", ".xlsx", ".ods",
}  # fmt: skip
_JSON_SUFFIXES = (".json", ".jsonl", ".ndjson")
_ZIP, _GZIP, _OLD_EXCEL = b"PK", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_JSON = rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"'
_WORKBOOK_PARTS = {"xl/workbook.xml", "content.xml"}


def find_exports(
    path: Path, encoding: str | None, on_error: ErrorHandler | None = None
) -> list[Export]:
    files = [
        each
        for each in files_under(path)
        if each is path or _may_hold_tables(each.name) or is_unreadable(each)
    ]
    members: list[Member] = []
    valid = 0
    for file in files:
        with with_filename(file.as_posix(), on_error):
            if file.is_symlink() and not file.exists():
                raise TransientError(f"it is a link to {file.readlink()}, which is missing")
            check_size(size := file.stat().st_size)
            if file.is_dir():
                raise TransientError("the folder cannot be read")
            if not file.is_file():
                raise HarlabError("not a regular file; pipe a stream to `harlab predict -`")
            member = Member(file.as_posix(), partial(file.open, "rb"), size, encoding=encoding)
            members += list(_unpack(member, is_asked_for=file is path))
            if not members and not path.is_dir():
                raise HarlabError("the archive holds no tables")
            valid += 1
    if valid == len(files) and not members:
        with with_filename(path.as_posix(), on_error):
            raise HarlabError("the folder holds no tables")
    if [member.name for member in members] == [path.as_posix()]:
        return [Export(members[0].name, members, [])]
    return list(group_into_exports(members))


def _may_hold_tables(relative: str) -> bool:
    path = PurePosixPath(relative)
    hidden = any(map(is_hidden, path.parts))
    return path.suffix.lower() in {*_SUFFIXES, *_JSON_SUFFIXES, *makers.SUFFIXES} and not hidden


def _unpack(member: Member, depth: int = 0, is_asked_for: bool = False) -> Iterator[Member]:
    """Unpack nested containers. They are detected by magic bytes, as apps may misname them."""
    if depth > limits.MAX_NESTING:
        raise HarlabError("archives are nested too deeply")
    with member.open() as stream:
        head = stream.read(2**14)
    if head.startswith(b"version https://git-lfs"):
        raise HarlabError("it is a Git LFS pointer, and not the data; run `git lfs pull`")
    if member.name.lower().endswith(".agd"):
        raise EpochCountsError(EPOCH_COUNTS)
    if head.startswith(_GZIP):
        inner = replace(member, open=partial(_gunzip, member), size=0)
        yield from _unpack(inner, depth + 1, is_asked_for)
    elif maker := makers.maker_of(member.name, head):
        yield replace(member, maker=maker)
    elif re.match(_JSON, head) or member.name.lower().endswith(_JSON_SUFFIXES):
        # Most JSON in a folder is settings or metadata.
        if is_asked_for or may_hold_readings(head):
            yield from json_tables(member, _held(member).getvalue())
    elif head.startswith(_OLD_EXCEL):
        yield from _sheets(member)
    elif head.startswith(_ZIP) or (depth == 0 and member.name.lower().endswith(".zip")):
        archive = zipfile.ZipFile(member.name if depth == 0 else _held(member))
        size = sum(entry.file_size for entry in archive.infolist())
        if _WORKBOOK_PARTS.intersection(archive.namelist()):
            check_size(size, limits.MAX_HELD_BYTES)
            yield from _sheets(member)
            return
        check_size(size)
        if maker := makers.maker_of(member.name, head, archive.namelist()):
            yield replace(member, maker=maker)
            return
        for entry in sorted(filter(_may_hold_tables, archive.namelist())):
            size = archive.getinfo(entry).file_size
            name, opener = f"{member.name}/{entry}", partial(_unzip, archive, entry)
            inner = Member(name, opener, size, encoding=member.encoding)
            yield from _unpack(inner, depth + 1)
    else:
        yield replace(member, is_thermometer=empatica.is_thermometer(member.stem, head))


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
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        workbook = CalamineWorkbook.from_filelike(_held(member))
        for name in workbook.sheet_names:
            rows = workbook.get_sheet_by_name(name).to_python()
            yield Member.of_rows(f"{member.name}/{name}", (map(_cell_text, row) for row in rows))
    except CalamineError as error:
        raise HarlabError(f"the workbook is damaged ({first_line(error)})") from None


def _cell_text(cell: object) -> str:
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
