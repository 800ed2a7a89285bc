"""Archives whose bytes depend on their members alone."""

import io
import tarfile
import zipfile
from pathlib import Path

Members = dict[str, str | bytes]


def write_archive(path: Path, members: Members) -> None:
    if path.suffix == ".zip":
        path.write_bytes(zipped(members))
        return
    with tarfile.open(path, "w:gz", compresslevel=1) as tar:
        for name, text in members.items():
            content = text.encode() if isinstance(text, str) else text
            member = tarfile.TarInfo(name)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))


def zipped(members: Members) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(zipfile.ZipInfo(name), text)
    return content.getvalue()
