"""Archives whose bytes depend on their members alone."""

import gzip
import io
import tarfile
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

# The name and the content of each file in an archive.
Members = Iterator[tuple[str, str | bytes]]


def write_archive(path: Path, members: Mapping[str, str | bytes]) -> None:
    if path.suffix == ".zip":
        path.write_bytes(zipped(members))
        return
    packed = gzip.GzipFile(path, "wb", compresslevel=1, mtime=0)
    with packed, tarfile.open(fileobj=packed, mode="w") as tar:
        for name, text in members.items():
            content = text.encode() if isinstance(text, str) else text
            member = tarfile.TarInfo(name)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))


def zipped(members: Mapping[str, str | bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(zipfile.ZipInfo(name), text)
    return content.getvalue()


def csv_of(table: pd.DataFrame, **options: Any) -> str:
    return table.to_csv(lineterminator="\n", **options)
