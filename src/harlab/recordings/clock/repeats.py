"""Put back the rows that an export leaves out because they repeat the one before."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa

from harlab.recordings.chunks import Chunk
from harlab.recordings.limits import check_rows
from harlab.recordings.naming.times import TimeColumns


def with_repeats(chunks: Iterable[Chunk], time: TimeColumns) -> Iterator[Chunk]:
    """Expand run-length encoded rows. A chunk's last row is held until its length is known."""
    if time.index is None:
        yield from chunks
        return
    last: Chunk = {}
    for chunk in chunks:
        chunk = {c: _joined(last.get(c, cells[:0]), cells) for c, cells in chunk.items()}
        last = {column: cells[-1:] for column, cells in chunk.items()}
        ticks = None if time.count is None else chunk[time.count]
        repeats = _repeats(chunk[time.index], ticks)
        check_rows(repeats.sum())
        rows = np.repeat(np.arange(len(repeats)), repeats)
        filled = {column: cells.take(rows) for column, cells in chunk.items()}
        if time.count is not None and ticks is not None:
            places = np.arange(len(rows)) - (np.cumsum(repeats) - repeats)[rows]
            filled[time.count] += places * np.nan_to_num(np.diff(ticks) / repeats)[rows]
        yield filled
    yield last


def _joined(one: np.ndarray | pa.Array, other: np.ndarray | pa.Array) -> np.ndarray | pa.Array:
    return np.r_[one, other] if isinstance(one, np.ndarray) else pa.concat_arrays([one, other])


def _repeats(index: np.ndarray, ticks: np.ndarray | None) -> np.ndarray:
    """The run length of each row but the last; 1 where the clock contradicts the sample index."""
    steps = np.diff(index)
    is_valid = steps >= 1
    if ticks is not None and (is_valid := is_valid & (np.diff(ticks) > 0)).any():
        each = np.diff(ticks)[is_valid] / steps[is_valid]
        is_valid[is_valid] = abs(each / np.median(each) - 1) < 0.1
    return np.where(is_valid, steps.clip(max=2**31), 1).astype(int)
