"""Blocks of a table's columns. Arrow's own `to_numpy` imports pandas, which slows a short run."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

# By column: float64 arrays with NaN for a bad cell, and Arrow arrays for text.
Chunk = dict[int, Any]


def chunk_of(batch: pa.RecordBatch, numeric: Sequence[int], textual: Sequence[int]) -> Chunk:
    """The chunk of a batch whose columns are named by their numbers."""
    chunk: Chunk = {}
    for column in numeric:
        tensor = batch.select([str(column)]).to_tensor(null_to_nan=True)
        chunk[column] = tensor.to_numpy().ravel().astype(float, copy=False)
    return chunk | {column: batch[str(column)] for column in textual}


def distinct(cells: pa.Array) -> tuple[list[str], np.ndarray]:
    """Dictionary encoding: the distinct texts in order of appearance, and each cell's index."""
    coded = cells.dictionary_encode()
    indices = np.from_dlpack(coded.indices) if len(cells) else np.empty(0, np.int32)
    return coded.dictionary.to_pylist(), indices
