"""The records of ActiGraph's log.bin: a separator, kind, time and size, a payload, a checksum."""

from collections.abc import Iterator
from itertools import pairwise
from typing import IO

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from harlab.recordings.formats.device import BLOCK_BYTES, DeviceInfo, Packets

_HEADER = np.dtype([("separator", "u1"), ("kind", "u1"), ("time", "<u4"), ("size", "<u2")])
_SEPARATOR = 0x1E
_LONGEST_RECORD = _HEADER.itemsize + 2**16
_EVENT, _FALLS_ASLEEP, _WAKES = 3, 8, 9
# The records that hold a second of samples: the bits in a value, and where x, y and z stand.
_ACTIVITY = {0: (12, [1, 0, 2]), 26: (16, [0, 1, 2]), 27: (12, [0, 1, 2])}


def read_log(stream: IO[bytes], info: DeviceInfo, end: float) -> Iterator[Packets]:
    """Read log.bin as packets of counts. Idle sleep with no wake-up event lasts until `end`."""
    asleep = 0
    for octets, starts in _records(stream, info):
        heads = _rows(octets, starts, _HEADER.itemsize).view(_HEADER).ravel()
        payloads, is_activity = starts + _HEADER.itemsize, np.isin(heads["kind"], list(_ACTIVITY))
        events = np.where((heads["kind"] == _EVENT) & (heads["size"] == 1), octets[payloads], 0)
        rows = np.flatnonzero(is_activity | (events == _FALLS_ASLEEP) | (events == _WAKES))
        sleeps = events[rows] == _FALLS_ASLEEP
        for time in heads["time"][rows[np.diff(sleeps, prepend=bool(asleep))]].tolist():
            info.idle += [(asleep, time)] if asleep else []
            asleep = 0 if asleep else time
        # A shorter payload marks a USB connection.
        has_samples = is_activity & (heads["size"] > 4)
        heads, payloads = heads[has_samples], payloads[has_samples]
        changes = np.flatnonzero(np.diff(heads["kind"]) | np.diff(heads["size"])) + 1
        for first, stop in pairwise([0, *changes, len(heads)] if len(heads) else []):
            _, kind, _, size = heads[first].item()
            counts = counts_in(_rows(octets, payloads[first:stop], size), kind)
            each = np.full(stop - first, counts.shape[1] // (stop - first))
            yield Packets(heads["time"][first:stop].astype(float), each, counts)
    if 0 < asleep < end:
        info.idle.append((asleep, end))


def counts_in(payloads: np.ndarray, kind: int) -> np.ndarray:
    """Unpack payloads `[record, byte]` to counts `[axis, sample]`."""
    bits, axes = _ACTIVITY[kind]
    values = payloads.shape[1] * 8 // bits // 3 * 3
    if bits == 16:
        words = np.ascontiguousarray(payloads[:, : values * 2]).view("<i2")
    else:  # Twelve bits begin at a byte, or in the middle of one.
        octets, words = payloads.astype(np.int16), np.empty((len(payloads), values), np.int16)
        even, odd = (values + 1) // 2 * 3, values // 2 * 3
        words[:, ::2] = octets[:, 0:even:3] << 8 | octets[:, 1:even:3]
        words[:, 1::2] = octets[:, 1:odd:3] << 12 | octets[:, 2:odd:3] << 4
        words >>= 4
    return np.array([words.ravel()[axis::3] for axis in axes], np.float32)


def _rows(octets: np.ndarray, starts: np.ndarray, size: int) -> np.ndarray:
    return sliding_window_view(octets, size)[starts]


def _records(stream: IO[bytes], info: DeviceInfo) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each block's bytes, and the offsets of its records that have a valid checksum."""
    data, is_last, is_lost = b"", False, False
    while not is_last:
        block = stream.read(BLOCK_BYTES)
        data, is_last = data + block, not block
        starts, position = [], 0
        while position < len(data) - (0 if is_last else 2 * _LONGEST_RECORD):
            *valid, end = _valid_run(data, position, 2 if is_lost else 1000)
            # One checksum in 256 is right by chance, so after damage the next must be right too.
            if valid and (not is_lost or valid[1:] or end == len(data)):
                starts += valid
                position, is_lost = end, False
                continue
            following = data.find(_SEPARATOR, position + 1)
            following = len(data) if following < 0 else following
            if not is_lost and data[position:following].strip(b"\0"):  # Zeros are padding.
                info.damaged += 1
                is_lost = True
            position = following
        if starts:
            yield np.frombuffer(data, np.uint8), np.array(starts)
        data = data[position:]


def _valid_run(data: bytes, start: int, most: int) -> list[int]:
    """The boundaries of the consecutive valid records from `start` on."""
    edges, size = [start], len(data)
    while len(edges) <= most and start + _HEADER.itemsize < size and data[start] == _SEPARATOR:
        start += _HEADER.itemsize + data[start + 6] + 256 * data[start + 7] + 1
        if start <= size:
            edges.append(start)
    parities = np.bitwise_xor.reduceat(np.frombuffer(data, np.uint8, edges[-1]), edges[:-1])
    return edges[: np.argmin(np.r_[parities == 0xFF, False]) + 1]
