"""What the files of all devices have in common: packets of samples, each with a timestamp."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import BinaryIO

import numpy as np

from harlab.recordings.series import Series

# Small enough that a block and its samples stay in the processor's cache.
BLOCK_BYTES = 2**20


@dataclass(frozen=True, eq=False)
class Packets:
    """A block of packets, with each one's start in seconds since 1970 and its count of samples.

    `values` is float32 `[channel, sample]`, with 3 or 6 channels in g and rad/s.
    """

    starts: np.ndarray
    counts: np.ndarray
    values: np.ndarray

    def __len__(self) -> int:
        return len(self.starts)


@dataclass
class DeviceInfo:
    """The metadata of a device's file, filled in as its packets are read.

    With `drifts`, samples fill the time between packets; otherwise they come at `rate`.
    Its clock shows the time in `zone`, or else universal time if it `is_universal`.
    """

    device: str
    rate: float = 0
    drifts: bool = False
    zone: tzinfo | None = None
    is_universal: bool = False
    idle: list[tuple[float, float]] = field(default_factory=list)
    damaged: int = 0
    # In the whole file, going by the part that has been read; 0 if its size is unknown.
    expected_samples: int = 0
    notes: list[str] = field(default_factory=list)
    # A skin thermometer's °C in Unix time. One inside the case says too little about wear.
    skin: list[Series] = field(default_factory=list)


@dataclass(frozen=True)
class Maker:
    """A manufacturer's file format. A file with one of `own_suffixes` is always read as it.

    `matches` detects the format from a file's first bytes and, in a zip, the names inside.
    """

    name: str
    matches: Callable[[bytes, Collection[str]], bool]
    read: Callable[[BinaryIO, DeviceInfo], Iterator[Packets]]
    own_suffixes: tuple[str, ...] = ()
    shared_suffixes: tuple[str, ...] = ()
