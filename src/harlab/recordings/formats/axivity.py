"""Axivity's .cwa, after Open Movement's "AX Device Technical Documentation"."""

from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from harlab.recordings.formats.device import BLOCK_BYTES, DeviceInfo, Maker, Packets

_HEADER_BYTES = 1024
_SECTOR_MARK = b"AX\xfc\x01"
_SECTOR = np.dtype(
    {
        "names": ["fraction", "stamp", "scales", "rate", "layout", "offset", "count", "samples"],
        "formats": ["<u2", "<u4", "<u2", "u1", "u1", "<i2", "<u2", ("<i2", 240)],
        "offsets": [4, 14, 18, 24, 25, 26, 28, 30],
        "itemsize": 512,
    }
)
_PACKED = 0x30
# The high digit of a layout is its number of axes, and the low one the bytes in each.
_CAPACITY = {_PACKED: 120, 0x32: 80, 0x62: 40, 0x92: 26}
_CAPACITIES = np.array([_CAPACITY.get(layout, 0) for layout in range(256)])


def read(stream: BinaryIO, info: DeviceInfo) -> Iterator[Packets]:
    info.drifts = True
    # Each sector describes itself, so the header is not needed, and may be damaged.
    setting, rest = None, b""
    stream.read(_HEADER_BYTES)
    while block := stream.read(BLOCK_BYTES):
        sectors, rest = _valid_sectors(rest + block, info)
        starts, counts = _whole_seconds(sectors["stamp"]), sectors["count"].astype(int)
        usable = np.isfinite(starts) & (counts > 0) & (counts <= _CAPACITIES[sectors["layout"]])
        if usable.any():
            setting = setting or sectors[usable.argmax()][["rate", "layout"]].item()
            usable &= (sectors["rate"] == setting[0]) & (sectors["layout"] == setting[1])
            info.rate = 3200 / 2 ** (15 - (setting[0] & 15))
        if not usable.all():
            info.damaged += int(np.count_nonzero(~usable))
            sectors, starts, counts = sectors[usable], starts[usable], counts[usable]
        if len(sectors):
            yield Packets(_first_samples(sectors, starts, info.rate), counts, _values(sectors))
    if rest.startswith(_SECTOR_MARK[:1]):
        info.notes.append("the file is cut short")


MAKER = Maker("Axivity", lambda head, _: head.startswith(b"MD\xfc\x03"), read, (".cwa",))


def _valid_sectors(data: bytes, info: DeviceInfo) -> tuple[np.ndarray, bytes]:
    """The sectors with a valid checksum, and the bytes left. It resynchronises after damage."""
    runs, position = [np.empty((0, 256), "<u2")], 0
    while len(data) - position >= 512:
        words = np.frombuffer(data, "<u2", (len(data) - position) // 512 * 256, position)
        # A limited look-ahead keeps a badly damaged file from taking quadratic time.
        words = words.reshape(-1, 256)[: 64 if position else None]
        is_marked = (words[:, :2] == np.frombuffer(_SECTOR_MARK, "<u2")).all(axis=1)
        valid = int(np.argmin(np.r_[is_marked & (words.sum(axis=1, dtype="<u2") == 0), False]))
        runs.append(words[:valid])
        position += valid * 512
        if valid < len(words):
            following = data.find(_SECTOR_MARK, position + 1)
            following = len(data) - 3 if following < 0 else following
            info.damaged += max(1, round((following - position) / 512))
            position = following
    return np.concatenate(runs).view(_SECTOR).ravel(), data[position:]


def _whole_seconds(stamps: np.ndarray) -> np.ndarray:
    """Unpack Axivity's timestamps to seconds since 1970, with NaN for an invalid date."""
    year, month, day, hour, minute, second = (
        stamps.astype(int) >> shift & 2**bits - 1
        for shift, bits in ((26, 6), (22, 4), (17, 5), (12, 5), (6, 6), (0, 6))
    )
    days = ((year + 30) * 12 + month - 1).astype("M8[M]").astype("M8[D]").astype(int) + day - 1
    is_date = (month > 0) & (month <= 12) & (day > 0) & (hour < 24) & (minute < 60) & (second < 60)
    return np.where(is_date, days * 86400 + hour * 3600 + minute * 60 + second, np.nan)


def _first_samples(sectors: np.ndarray, seconds: np.ndarray, rate: float) -> np.ndarray:
    """Each sector's start. Its timestamp is of a nearby sample, and the rate is a few % off."""
    fraction = np.where(sectors["fraction"] >> 15, (sectors["fraction"] & 0x7FFF) / 2**15, 0)
    # For older readers the firmware moves the offset back to the whole second.
    stamped = sectors["offset"] + np.floor(fraction * int(rate))
    seconds = seconds + fraction
    between = np.diff(stamped) + sectors["count"][:-1]
    steps = np.diff(seconds)[between > 0] / between[between > 0]
    steps = steps[abs(steps * rate - 1) < 0.15]
    return seconds - stamped * (np.median(steps) if len(steps) else 1 / rate)


def _values(sectors: np.ndarray) -> np.ndarray:
    layout, samples = int(sectors["layout"][0]), np.ascontiguousarray(sectors["samples"])
    axes, capacity = layout >> 4, _CAPACITY[layout]
    values = np.empty((min(axes, 6), len(sectors), capacity), np.float32)
    if layout == _PACKED:  # Ten bits for each axis, under two of a shared exponent.
        words = samples.view("<i4")
        exponents = words >> 30 & 3
        for axis, shift in enumerate((22, 12, 2)):
            values[axis] = words << shift >> 22 << exponents
    else:
        counts = samples[:, : capacity * axes].reshape(-1, capacity, axes)
        for channel, place in enumerate((0, 1, 2) if axes == 3 else (3, 4, 5, 0, 1, 2)):
            values[channel] = counts[..., place]
    scales = sectors["scales"][:, None].astype(np.int16)
    values[:3] *= np.float32(1 / 256) / (1 << (scales >> 13 & 7))
    values[3:] *= np.radians(8000, dtype=np.float32) / (1 << (scales >> 10 & 7)) / 2**15
    if (sectors["count"] < capacity).any():
        return values[:, np.arange(capacity) < sectors["count"][:, None]]
    return values.reshape(len(values), -1)
