"""Fetch an archive from its official address or from a mirror, and verify it."""

import hashlib
import re
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from harlab.datasets.archives import members
from harlab.datasets.sources import MIRROR_VARIABLE, Archive, is_remote, mirror_address
from harlab.errors import HarlabError
from harlab.storage import atomic_file, sha256_of

# A comment line in a mirror's SHA256SUMS, which every result made from that mirror then carries.
SIMULATED_MARK = "# simulated"
_TIMEOUT_SECONDS = (3, 60)  # To connect, and between bytes.


class _NotFound(HarlabError):
    """There is no such file at the address."""


def download(archive: Archive, folder: Path, downloads: Path | None = None) -> bool:
    """Put the verified archive in `folder`, and return whether its recordings are simulated.

    `downloads` caches official archives, and may hold one that was saved there by hand.
    """
    mirror = mirror_address()
    address = f"{mirror}/{archive.file}" if mirror else archive.url
    cached = (downloads or folder) / archive.file
    for needed in (folder, cached.parent):
        needed.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder) as scratch:
        try:
            lines = _checksum_lines(mirror, Path(scratch)) if mirror else []
            pairs = (fields for fields in map(str.split, lines) if len(fields) == 2)
            listed = {name.lstrip("*"): checksum for checksum, name in pairs}.get(archive.file)
            # A mirror's own checksum replaces the archive's pins.
            expected = Archive(archive.file, address, listed) if listed else archive
            found, is_simulated = cached, SIMULATED_MARK in lines
            if is_simulated or not _matches(expected, cached):
                print(f"Fetching {_redacted(address)}", file=sys.stderr)
                found = _fetch(address, Path(scratch, archive.file), retries=2)
                if not _matches(expected, found):
                    raise HarlabError(_mismatch(expected, address))
                if downloads and not mirror:
                    _copy(found, cached)
        except HarlabError as error:
            raise HarlabError(_with_remedies(str(error), archive, cached)) from None
        _copy(found, folder / archive.file)
    return is_simulated


def members_digest(archive: Path, pattern: str = Archive.members) -> str:
    digest = hashlib.sha256()
    for name, content in members(archive, f"({pattern})"):
        digest.update(name[1].encode() + hashlib.sha256(content).digest())
    return digest.hexdigest()


def _checksum_lines(mirror: str, scratch: Path) -> list[str]:
    """The lines of the mirror's SHA256SUMS, which is optional."""
    try:
        file = _fetch(f"{mirror}/SHA256SUMS", scratch / "SHA256SUMS", retries=0)
    except _NotFound:
        return []
    return file.read_text("utf-8", "replace").splitlines()


def _fetch(address: str, target: Path, retries: int) -> Path:
    """Download a URL to `target`. A local file is read where it lies."""
    if not is_remote(address):
        if not (file := Path(address)).is_file():
            raise _NotFound(f"the mirror has no {_redacted(address)}")
        return file
    import pooch  # A local mirror need not wait for these imports.
    import requests

    pooch.get_logger().setLevel("ERROR")  # It would log the address with its password.
    name, headers = target.name, {"Accept-Encoding": "identity"}
    source = pooch.Pooch(target.parent, "", {name: None}, {name: address}, retries)
    downloader = pooch.HTTPDownloader(
        sys.stderr.isatty(), chunk_size=2**16, timeout=_TIMEOUT_SECONDS, headers=headers
    )
    failure = f"cannot fetch {_redacted(address)}"
    try:
        return Path(source.fetch(name, downloader=downloader))
    except requests.HTTPError as error:
        status = error.response.status_code
        # Object stores answer 403 for a file that they lack.
        kind = _NotFound if status in (403, 404) else HarlabError
        raise kind(f"{failure} (HTTP {status})") from None
    except requests.exceptions.SSLError:
        raise HarlabError(f"{failure} (a TLS fault, such as an expired certificate)") from None
    except ValueError:
        raise HarlabError(f"{failure} (it is not a valid URL)") from None
    except requests.RequestException:
        raise HarlabError(f"{failure} (no connection, or it broke)") from None


def _matches(archive: Archive, file: Path) -> bool:
    """Whether the file is there, and has the archive's pins."""
    if not file.is_file() or (archive.sha256 and sha256_of(file) != archive.sha256):
        return False
    with suppress(HarlabError):
        pinned = archive.members_sha256
        return not pinned or members_digest(file, archive.members) == pinned
    return False


def _mismatch(archive: Archive, address: str) -> str:
    if archive.sha256:
        return f"{_redacted(address)} does not match its checksum"
    return f"the files in {_redacted(address)} are not the pinned ones"


def _with_remedies(fault: str, archive: Archive, cached: Path) -> str:
    if cached.exists() and not _matches(archive, cached):
        fault += f", and {_mismatch(archive, str(cached))}"
    return (
        f"{fault}. Set {MIRROR_VARIABLE} to a folder or URL with the archives, or try `make demo`, "
        f"which needs no network; or fetch {_redacted(archive.url)} yourself, and save it as "
        f"{cached.absolute()}"
    )


def _redacted(address: str) -> str:
    return re.sub(r"(?<=://).*@", "***@", address)


def _copy(source: Path, target: Path) -> None:
    with atomic_file(target) as scratch:
        shutil.copyfile(source, scratch)
