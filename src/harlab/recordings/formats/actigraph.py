"""ActiGraph's .gt3x and .agdc, after its "GT3X File Format" and "NHANES GT3X File Format"."""

import json
import zipfile
from collections.abc import Callable, Collection, Iterator
from typing import IO, BinaryIO

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.formats.actigraph_log import counts_in, read_log
from harlab.recordings.formats.device import DeviceInfo, Maker, Packets
from harlab.recordings.zones import zone_written

_LOG, _OLD_LOG, _INFO, _CALIBRATION = "log.bin", "activity.bin", "info.txt", "calibration.json"
_ENCRYPTED = 1
_SIX_G_MODELS = ("NEO", "CLE", "MRA")
_TICKS_AT_1970, _TICKS_A_SECOND = 621355968 * 10**9, 10**7

ToG = Callable[[np.ndarray], np.ndarray]


def read(stream: BinaryIO, info: DeviceInfo) -> Iterator[Packets]:
    try:
        archive = zipfile.ZipFile(stream)
    except zipfile.BadZipFile:
        raise HarlabError("the ActiGraph file is cut short or damaged: it has no index") from None
    entries = {
        each.filename: each for each in archive.infolist() if not each.flag_bits & _ENCRYPTED
    }
    if not _matches(b"", entries):
        raise HarlabError(f"the ActiGraph file lacks its {_INFO} or its {_LOG}")
    lines = [line.partition(":") for line in _text(archive, _INFO).splitlines()]
    fields = {name.strip(): value.strip() for name, _, value in lines}
    offset = fields.get("TimeZone", "")
    info.zone = zone_written(f"+{offset}" if offset[:1].isdecimal() else offset)
    # The watches that upload to CentrePoint keep universal time.
    info.is_universal = "info.json" in entries or "Insight" in fields.get("Device Type", "")
    info.rate = _number(fields, "Sample Rate")
    to_g = _to_g(fields, _text(archive, _CALIBRATION) if _CALIBRATION in entries else "{}")
    entry = entries.get(_LOG) or entries[_OLD_LOG]
    if entry.filename == _LOG and entry.compress_type == zipfile.ZIP_STORED:
        del entry.CRC  # Each record has a checksum of its own, which lets the valid ones be kept.
    with archive.open(entry) as samples:
        if entry.filename == _LOG:
            blocks = read_log(samples, info, _seconds(_number(fields, "Last Sample Time", 1)))
        else:
            blocks = _read_old(samples, info.rate, _seconds(_number(fields, "Start Date")))
        for block in blocks:
            yield Packets(block.starts, block.counts, to_g(block.values))


def _matches(_: bytes, entries: Collection[str]) -> bool:
    return _INFO in entries and (_LOG in entries or _OLD_LOG in entries)


MAKER = Maker("ActiGraph", _matches, read, (".gt3x", ".agdc"))


def _text(archive: zipfile.ZipFile, name: str) -> str:
    with archive.open(name) as text:
        return text.read(2**16).decode("utf-8-sig", "replace")


def _number(fields: dict[str, str], name: str, default: float = 0) -> float:
    text = fields.get(name, "").replace(",", ".")
    if number := (float(text) if text.replace(".", "", 1).isdecimal() else 0) or default:
        return number
    raise HarlabError(f"the ActiGraph file is damaged: it states no {name.lower()}")


def _seconds(ticks: float) -> float:
    return round((ticks - _TICKS_AT_1970) / _TICKS_A_SECOND, 3)


def _to_g(fields: dict[str, str], calibration: str) -> ToG:
    """The conversion from counts to g. Newer watches log raw counts and a calibration per rate."""
    try:
        stated, rate = json.loads(calibration), round(_number(fields, "Sample Rate"))
        if stated.get("isCalibrated", True):
            usual = 341 if fields.get("Serial Number", "").startswith(_SIX_G_MODELS) else 256
            per_g = np.float32(_number(fields, "Acceleration Scale", usual))
            return lambda counts: counts / per_g
        if (method := stated["calibrationMethod"]) != 2:
            raise HarlabError(f"its calibration is by method {method}, and only 2 is known")
        offsets = np.array([[stated[f"offset{axis}_{rate}"]] for axis in "XYZ"], np.float32)
        names = [[f"sensitivity{min(a, b)}{max(a, b)}_{rate}" for a in "XYZ"] for b in "XYZ"]
        # In hundredths of a count per g; between two axes, as a difference from 250.
        across = 250 * (1 - np.eye(3))
        counts_per_g = np.array([[stated[name] / 100 for name in row] for row in names]) + across
        if not (counts_per_g > 1).all():
            raise ValueError
    except (ValueError, KeyError, TypeError, AttributeError):
        raise HarlabError(
            f"the ActiGraph file is damaged: its {_CALIBRATION} is not whole"
        ) from None
    matrix = (1 / counts_per_g - across / 250**2).astype(np.float32)
    return lambda counts: matrix @ (counts - offsets)


def _read_old(stream: IO[bytes], rate: float, start: float) -> Iterator[Packets]:
    """Read the older activity.bin, which is one run of samples without timestamps."""
    done = 0
    while len(block := stream.read(9 * 2**12)) > 4:
        counts = counts_in(np.frombuffer(block, np.uint8)[None], kind=0)
        yield Packets(np.array([start + done / rate]), np.array([counts.shape[1]]), counts)
        done += counts.shape[1]
