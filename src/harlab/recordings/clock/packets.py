"""Give each of a device's samples its time, from the timestamps of the packets."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.formats.device import DeviceInfo, Packets
from harlab.recordings.limits import SET_BACK_SECONDS, check_rate, check_rows
from harlab.recordings.series import Series

_WILD_SECONDS = 86400
# A packet is judged by its neighbours, so the last few wait for the next block.
_WAITING = 3


def time_packets(blocks: Iterator[Packets], info: DeviceInfo) -> Iterator[Series]:
    """Timestamp each sample, in wall-clock seconds since 1970. Time rises within each series."""
    held: Packets | None = None
    latest, total = np.empty(0), 0  # The start of the last valid packet, once there is one.
    for block in chain(blocks, [None]):
        if (held := _joined(held, block)) is None:
            break
        ready = len(held) - (_WAITING if block else 0)
        if block and ready < _WAITING:
            continue
        valid = _in_order(np.r_[latest, held.starts], trusts_first=bool(len(latest)))[len(latest) :]
        info.damaged += int(np.count_nonzero(~valid[:ready]))
        packets, held = _split(held, ready)
        if count := np.count_nonzero(valid[:ready]):
            check_rate(info.rate)
            starts = np.r_[packets.starts, held.starts][valid]
            steps = _steps(starts, np.r_[packets.counts, held.counts][valid], info)
            yield from _series(_chosen(packets, valid[:ready]), steps[:count])
            latest, total = starts[count - 1 : count], total + packets.values.shape[1]
            check_rows(total)
    if not total:
        cause = "is damaged, and holds no sound" if info.damaged else "holds no raw"
        raise HarlabError(f"the {info.device} file {cause} samples")


def _joined(one: Packets | None, other: Packets | None) -> Packets | None:
    if not (one and other):
        return one or other
    channels = min(len(one.values), len(other.values))
    values = np.concatenate([one.values[:channels], other.values[:channels]], axis=1)
    return Packets(np.r_[one.starts, other.starts], np.r_[one.counts, other.counts], values)


def _split(packets: Packets, at: int) -> tuple[Packets, Packets]:
    starts, counts = np.split(packets.starts, [at]), np.split(packets.counts, [at])
    first, rest = map(Packets, starts, counts, np.split(packets.values, [counts[0].sum()], axis=1))
    return first, rest


def _chosen(packets: Packets, which: np.ndarray) -> Packets:
    if which.all():
        return packets
    values = packets.values[:, np.repeat(which, packets.counts)]
    return Packets(packets.starts[which], packets.counts[which], values)


def _in_order(starts: np.ndarray, trusts_first: bool) -> np.ndarray:
    """Which packets have a timestamp that fits their neighbours'."""
    valid = np.ones(len(starts), bool)
    if len(starts) > 2:
        before, own, after = starts[:-2], starts[1:-1], starts[2:]
        valid[1:-1] = (before >= after) | ((before < own) & (own <= after))
        rows = np.flatnonzero(valid)
        for edge, step in ((0, np.diff(starts[rows[:2]])), (-1, np.diff(starts[rows[-2:]]))):
            valid[edge] = len(rows) < 3 or 0 <= step[0] < _WILD_SECONDS
        valid[0] |= trusts_first
    rows = np.flatnonzero(valid)
    for run in np.split(rows, np.flatnonzero(np.diff(starts[rows]) < -SET_BACK_SECONDS) + 1):
        valid[run[1:]] = starts[run[1:]] > np.maximum.accumulate(starts[run[:-1]])
    return valid


def _steps(starts: np.ndarray, counts: np.ndarray, info: DeviceInfo) -> np.ndarray:
    """The time between a packet's samples, which never reach into the next packet."""
    room = np.diff(starts, append=np.inf) / counts
    room[room <= 0] = np.inf
    follows = abs(room * info.rate - 1) < (0.15 if info.drifts else 0)
    usual = np.median(room[follows]) if follows.any() else 1 / info.rate
    return np.where(follows, room, np.minimum(room, usual))


def _series(packets: Packets, steps: np.ndarray) -> list[Series]:
    """The packets as a series, split wherever the clock is set back."""
    counts, places = packets.counts, np.arange(packets.counts.max(), dtype=float)
    time = np.multiply.outer(steps, places)
    time += packets.starts[:, None]
    time = time.ravel() if (counts == len(places)).all() else time[places < counts[:, None]]
    falls = np.cumsum(counts)[:-1][np.diff(packets.starts) < 0]
    return Series(time, packets.values.T).split(falls)
