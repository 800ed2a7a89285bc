"""Fetch an archive from its official address or from a mirror, and verify it."""

import hashlib
import os
import shutil
import sys
import time
from contextlib import suppress
from http import HTTPStatus
from pathlib import Path
from tempfile import TemporaryDirectory

import requests
from filelock import FileLock
from tqdm import tqdm

from harlab.datasets.archives import members
from harlab.datasets.sources import MIRROR_VARIABLE, Archive
from harlab.errors import HarlabError
from harlab.paths import home, is_in_a_copy
from harlab.storage import atomic_file, sha256_of

# A comment line in a mirror's SHA256SUMS, which every result made from that mirror then carries.
SIMULATED_MARK = "# simulated"
_TRIES = 3
_TIMEOUT_SECONDS = (3, 60)  # to connect, and between bytes
_BLOCK_BYTES = 2**12


def download(archive: Archive, folder: Path, downloads: Path | None = None) -> bool:
    """Put the verified archive in `folder`, and return whether its recordings are simulated.

    `downloads` keeps official archives, whole or in part, so that each is fetched once. One that
    was put there by hand counts too.
    """
    mirror = os.environ.get(MIRROR_VARIABLE, "").rstrip("/")
    if mirror and is_in_a_copy() and not _is_remote(mirror):
        mirror = str(home() / Path(mirror).expanduser())
    with TemporaryDirectory() as scratch:
        kept, lines = (downloads or Path(scratch)) / archive.file, []
        try:
            if mirror:
                lines = _checksum_lines(mirror)
                found = _from_mirror(archive, mirror, lines, kept, Path(scratch))
            else:
                found = _from_its_address(archive, kept)
        except HarlabError as error:
            is_wrong = kept.exists() and not _is_official(archive, kept)
            raise HarlabError(
                f"{error}{f', and {_mismatch(archive, kept)}' * is_wrong}. "
                f"Set {MIRROR_VARIABLE} to a folder or URL with the archives, or try "
                f"`make demo`, which needs no network; or fetch {archive.url} yourself, and save "
                f"it as {kept.absolute()}"
            ) from None
        with atomic_file(folder / archive.file) as copy:
            shutil.copyfile(found, copy)
    return SIMULATED_MARK in lines


def members_digest(archive: Path, pattern: str = Archive.members) -> str:
    digest = hashlib.sha256()
    for name, content in members(archive, f"({pattern})"):
        digest.update(name[1].encode() + hashlib.sha256(content).digest())
    return digest.hexdigest()


def _is_official(archive: Archive, file: Path) -> bool:
    """Whether the file is there, and has the archive's pins."""
    if not file.is_file() or (archive.sha256 and sha256_of(file) != archive.sha256):
        return False
    with suppress(HarlabError):
        pinned = archive.members_sha256
        return not pinned or members_digest(file, archive.members) == pinned
    return False


def _mismatch(archive: Archive, address: object) -> HarlabError:
    if archive.sha256:
        return HarlabError(f"{address} does not match its checksum")
    return HarlabError(f"the files in {address} are not the pinned ones")


def _from_its_address(archive: Archive, kept: Path) -> Path:
    kept.parent.mkdir(parents=True, exist_ok=True)
    part = kept.with_name(f".partial-{kept.name}")
    with FileLock(kept.with_name(f".{kept.name}.lock")):
        # A part from an earlier day may be of other bytes, so a whole download gets a try too.
        for _ in range(1 + part.exists()):
            if _is_official(archive, kept):
                return kept
            _fetch(archive.url, part)
            if _is_official(archive, part):
                return part.replace(kept)
            part.unlink()
    raise _mismatch(archive, archive.url)


def _from_mirror(
    archive: Archive, mirror: str, lines: list[str], kept: Path, scratch: Path
) -> Path:
    """A mirror's own checksum counts if it has one, and otherwise the archive's pins."""
    pairs = (fields for fields in map(str.split, lines) if len(fields) == 2)
    listed = {name.lstrip("*"): checksum for checksum, name in pairs}.get(archive.file)
    address = f"{mirror}/{archive.file}"
    if not listed and SIMULATED_MARK not in lines and _is_official(archive, kept):
        return kept
    if _is_remote(address):
        _fetch(address, file := scratch / f"mirrored-{archive.file}")
    elif not (file := _local(address)).is_file():
        raise HarlabError(f"the mirror has no {address}")
    else:
        print(f"Fetching {address}", file=sys.stderr)
    expected = Archive(archive.file, address, listed) if listed else archive
    if not _is_official(expected, file):
        raise _mismatch(expected, address)
    return file


def _is_remote(address: str) -> bool:
    return address.startswith(("http://", "https://"))


def _checksum_lines(mirror: str) -> list[str]:
    """The lines of the mirror's SHA256SUMS, which it need not have."""
    address = f"{mirror}/SHA256SUMS"
    try:
        if not _is_remote(address):
            return _local(address).read_text().splitlines() if _local(address).exists() else []
        response = requests.get(address, timeout=_TIMEOUT_SECONDS)
        if response.status_code == HTTPStatus.NOT_FOUND:
            return []
        response.raise_for_status()
    except OSError as error:
        raise HarlabError(f"cannot read {address} ({_cause(error)})") from None
    return response.text.splitlines()


def _fetch(address: str, part: Path) -> None:
    print(f"Fetching {address}", file=sys.stderr)
    for tries in range(1, _TRIES + 1):
        try:
            _go_on(address, part)
            break
        except requests.RequestException as error:
            if tries == _TRIES or isinstance(error, requests.exceptions.SSLError):
                kept = "; the next try goes on from there" * part.exists()
                raise HarlabError(f"cannot fetch {address} ({_cause(error)}{kept})") from None
            time.sleep(tries)


def _go_on(address: str, part: Path) -> None:
    """Add the rest of the file to `part`, or all of it if the server cannot send a range."""
    done = part.stat().st_size if part.exists() else 0
    headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={done}-"} if done else {})
    with requests.get(address, headers=headers, stream=True, timeout=_TIMEOUT_SECONDS) as response:
        if response.status_code == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
            return  # It is whole, or else its check will fail.
        response.raise_for_status()
        done *= response.status_code == HTTPStatus.PARTIAL_CONTENT
        rest = int(response.headers.get("Content-Length", 0))
        bar = tqdm(total=rest and done + rest, initial=done, unit="B", unit_scale=True, leave=False)
        with bar, part.open("ab" if done else "wb") as file:
            for block in response.iter_content(_BLOCK_BYTES):
                bar.update(file.write(block))


def _local(address: str) -> Path:
    return Path(address.removeprefix("file://")).expanduser()


def _cause(error: OSError) -> str:
    if isinstance(error, requests.HTTPError):
        return f"HTTP {error.response.status_code}"
    if isinstance(error, requests.exceptions.SSLError):
        return "a TLS fault, such as a certificate that has expired"
    if isinstance(error, requests.RequestException):
        return "no connection, or it broke"
    return error.strerror or str(error)
