"""NumPy's and MATLAB's files as tables."""

from collections.abc import Iterator, Sequence
from tokenize import TokenError
from typing import Any

import numpy as np
import pyarrow as pa

from harlab.errors import HarlabError, first_line
from harlab.recordings.chunks import Chunk
from harlab.recordings.faults import NoMotionError
from harlab.recordings.formats.sensors import sensor_named

_NUMBERS = "biuf"


class ArrayTable:
    """Arrays of one length, by name, with the same interface as `TextTable`.

    A vector is a column. Those of a matrix are `name_x` to `name_z`, or else `name_1` and so on.
    """

    preamble = encoding_note = ""

    def __init__(self, arrays: dict[str, np.ndarray]) -> None:
        self.header = [each for name, own in arrays.items() for each in _headings(name, own)]
        self._columns = [column for own in arrays.values() for column in np.atleast_2d(own.T)]
        (name, first), *others = arrays.items()
        if not others and first.ndim == 2 and not (first.shape[1] == 3 and _is_sensor(name)):
            self.header = [str(column + 1) for column in range(len(self.header))]
        self.sample_columns = [tuple(_texts(column[:100])) for column in self._columns]
        self.sample = [list(row) for row in zip(*self.sample_columns, strict=True)]

    def chunks(self, numeric: Sequence[int], textual: Sequence[int]) -> Iterator[Chunk]:
        chunk: Chunk = {column: self._numbers(column) for column in numeric}
        for column in textual:
            values, rows = np.unique(self._columns[column], return_inverse=True)
            chunk[column] = pa.array(_texts(values), pa.string()).take(rows)
        yield chunk

    def number(self, cell: str, column: int) -> float:
        return float(cell or "nan") if self._columns[column].dtype.kind in _NUMBERS else np.nan

    def _numbers(self, column: int) -> np.ndarray:
        if self._columns[column].dtype.kind not in _NUMBERS:
            raise HarlabError(f"the column {self.header[column]} is not stored as numbers")
        return self._columns[column].astype(float)


def numpy_table(stream: Any) -> ArrayTable:
    try:
        array = np.load(stream, allow_pickle=False)
    except (ValueError, TypeError, SyntaxError, TokenError) as error:
        if "allow_pickle" in str(error):
            raise NoMotionError("it holds pickled objects; save an array of numbers") from None
        raise HarlabError(f"the file is damaged ({first_line(error)})") from None
    names = array.dtype.names
    return _table({name: array[name] for name in names} if names else {"": _upright(array)})


def matlab_table(stream: Any) -> ArrayTable:
    try:
        from scipy.io.matlab import MatReadError, loadmat
    except ImportError:  # The small install leaves it out.
        raise HarlabError("MATLAB's files need SciPy; run `pip install scipy`") from None

    try:
        variables = loadmat(stream, simplify_cells=True)
    except NotImplementedError:
        raise NoMotionError("it is in MATLAB's format 7.3; save it again with -v7") from None
    except (MatReadError, ValueError, TypeError, LookupError, OSError, ArithmeticError) as error:
        raise HarlabError(f"the file is damaged ({first_line(error)})") from None
    return _table(dict(_variables(variables)))


def _variables(struct: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, np.ndarray]]:
    """The arrays of a file or a struct. A cell array of strings is a column of text."""
    for name, value in struct.items():
        if isinstance(value, dict):
            # One struct around everything says nothing about a column.
            is_alone = sum(not each.startswith("__") for each in struct) == 1
            is_mute = is_alone and not _is_sensor(name)
            yield from _variables(value, prefix if is_mute else f"{prefix}{name}_")
        elif isinstance(value, np.ndarray) and not name.startswith("__"):
            if value.dtype == object:
                texts = [cell if isinstance(cell, str) else "" for cell in value.flat]
                value = np.reshape(texts, value.shape)
            yield prefix + name, _upright(value)


def _upright(array: np.ndarray) -> np.ndarray:
    """A matrix that is far wider than it is long has a row for each channel."""
    return array.T if array.ndim == 2 and array.shape[1] > 2 * len(array) else array


def _table(arrays: dict[str, np.ndarray]) -> ArrayTable:
    """The arrays that are as long as the longest one of numbers."""
    arrays = {n: own for n, own in arrays.items() if own.ndim and own.dtype.kind in "biufMSU"}
    numeric = [own for own in arrays.values() if own.dtype.kind in _NUMBERS and own.size]
    if not numeric:
        raise NoMotionError("it holds no vector or matrix of numbers; save the samples as one")
    if (largest := max(numeric, key=np.size)).ndim > 2:
        raise NoMotionError(
            f"it holds an array of shape {largest.shape}, and no table; "
            "save a row for each sample, or give windows to harlab.Windows"
        )
    rows = max(len(own) for own in numeric if own.ndim < 3)
    return ArrayTable({n: own for n, own in arrays.items() if len(own) == rows and own.ndim < 3})


def _headings(name: str, array: np.ndarray) -> list[str]:
    if array.ndim == 1:
        return [name or "1"]
    width = array.shape[1]
    return [f"{name}_{each}" for each in ("xyz" if width == 3 else range(1, width + 1))]


def _is_sensor(name: str) -> bool:
    return bool(name and sensor_named(name))


def _texts(values: np.ndarray) -> list[str]:
    """Cells as a text file would have them: whole numbers bare, and NaN empty."""
    if values.dtype.kind == "S":
        values = np.char.decode(values, errors="replace")
    texts = values.astype(str).tolist()
    if values.dtype.kind == "f":
        return [text.removesuffix(".0").replace("nan", "") for text in texts]
    return texts
