"""Arrow to NumPy and back. Arrow's own converters import pandas, which doubles a short run."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa


def to_numpy(array: pa.Array) -> np.ndarray:
    """A read-only view of the array; or, if floats are missing, a copy with NaN for them."""
    if pa.types.is_boolean(array.type):
        bits = np.unpackbits(np.frombuffer(array.buffers()[1], np.uint8), bitorder="little")
        return bits[array.offset : array.offset + len(array)].view(bool)
    if not array.null_count:
        return np.from_dlpack(array) if len(array) else np.empty(0, np.int32)
    values = np.frombuffer(array.buffers()[1], float, len(array), array.offset * 8)
    return np.where(to_numpy(array.is_valid()), values, np.nan)


def to_strings(texts: Sequence[str]) -> pa.Array:
    encoded = [text.encode() for text in texts]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(texts), buffers)


def distinct(cells: pa.Array) -> tuple[list[str], np.ndarray]:
    """Dictionary encoding: the distinct texts in order of appearance, and each cell's index."""
    coded = cells.dictionary_encode()
    return coded.dictionary.to_pylist(), to_numpy(coded.indices)
