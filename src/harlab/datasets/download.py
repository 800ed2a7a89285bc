"""Fetch an archive from its official address or from a mirror, and verify it."""

import hashlib
import os
import shutil
import sys
from pathlib import Path

import pooch
import requests

from harlab.datasets.archives import members
from harlab.datasets.sources import MIRROR_VARIABLE, Archive
from harlab.errors import HarlabError
from harlab.paths import home, is_in_a_copy

# A comment line in a mirror's SHA256SUMS, which every result made from that mirror then carries.
SIMULATED_MARK = "# simulated"
_RETRIES = 2
_TIMEOUT_SECONDS = (3, 60)  # to connect, and between bytes
_ADVICE = (
    f"set {MIRROR_VARIABLE} to a folder or URL with the archives and a SHA256SUMS, "
    "or try `make demo`, which needs no network"
)


def download(archive: Archive, folder: Path) -> bool:
    """Put the verified archive in `folder`, and return whether its recordings are simulated."""
    mirror = os.environ.get(MIRROR_VARIABLE, "").rstrip("/")
    if not mirror:
        _fetch(archive.url, archive.sha256, folder / archive.file)
        if archive.members_sha256:
            _check_members(folder / archive.file, archive)
        return False
    if is_in_a_copy() and not _is_remote(mirror):
        mirror = str(home() / Path(mirror).expanduser())
    lines = _checksum_lines(mirror)
    checksums = {
        fields[1].lstrip("*"): fields[0] for fields in map(str.split, lines) if len(fields) == 2
    }
    if archive.file not in checksums:
        raise HarlabError(f"{mirror}/SHA256SUMS does not list {archive.file}; add it to the mirror")
    _fetch(f"{mirror}/{archive.file}", checksums[archive.file], folder / archive.file)
    return SIMULATED_MARK in lines


def members_digest(archive: Path, pattern: str = Archive.members) -> str:
    digest = hashlib.sha256()
    for name, content in members(archive, f"({pattern})"):
        digest.update(name[1].encode() + hashlib.sha256(content).digest())
    return digest.hexdigest()


def _check_members(file: Path, archive: Archive) -> None:
    if members_digest(file, archive.members) != archive.members_sha256:
        file.unlink()
        raise HarlabError(f"the files in {file.name} are not the pinned ones; {_ADVICE}")


def _is_remote(address: str) -> bool:
    return address.startswith(("http://", "https://"))


def _checksum_lines(mirror: str) -> list[str]:
    address = f"{mirror}/SHA256SUMS"
    try:
        if not _is_remote(address):
            return _local(address).read_text().splitlines()
        response = requests.get(address, timeout=_TIMEOUT_SECONDS)
        response.raise_for_status()
    except OSError as error:
        raise HarlabError(f"cannot read {address} ({_cause(error)}); {_ADVICE}") from None
    return response.text.splitlines()


def _fetch(address: str, sha256: str | None, target: Path) -> None:
    remote = _is_remote(address)
    pooch.get_logger().setLevel("WARNING")
    print(f"Fetching {address}", file=sys.stderr)
    store = pooch.create(
        target.parent,
        base_url="",
        registry={target.name: sha256},
        urls={target.name: address},
        retry_if_failed=_RETRIES if remote else 0,
    )
    over_http = pooch.HTTPDownloader(progressbar=True, timeout=_TIMEOUT_SECONDS)
    try:
        store.fetch(target.name, downloader=over_http if remote else _copy)
    except ValueError:
        raise HarlabError(
            f"{address} does not match its checksum, so nothing was kept; try again, or {_ADVICE}"
        ) from None
    except (requests.RequestException, FileNotFoundError) as error:
        raise HarlabError(f"cannot fetch {address} ({_cause(error)}); {_ADVICE}") from None


def _copy(address: str, target: str, _store: pooch.Pooch) -> None:
    shutil.copyfile(_local(address), target)


def _local(address: str) -> Path:
    return Path(address.removeprefix("file://")).expanduser()


def _cause(error: OSError) -> str:
    if isinstance(error, requests.HTTPError):
        return f"HTTP {error.response.status_code}"
    if isinstance(error, requests.RequestException):
        return "no connection, or it broke"
    return error.strerror or str(error)
