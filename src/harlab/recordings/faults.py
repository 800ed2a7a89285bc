"""The reader's errors, each reported as one line that names the file."""

import csv
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import pyarrow as pa

from harlab.errors import HarlabError, first_line

_DAMAGE = (
    zipfile.BadZipFile, NotImplementedError, UnicodeDecodeError, zlib.error, lzma.LZMAError,
    EOFError, csv.Error, pa.ArrowException,
)  # fmt: skip

ErrorHandler = Callable[[HarlabError], None]


class BinaryFileError(HarlabError):
    """A file that is neither text nor in a binary format that is read."""


class NoMotionError(HarlabError):
    """A table that is no recording at all, such as a list of labels."""


@contextmanager
def blaming(name: str, on_error: ErrorHandler | None = None) -> Iterator[None]:
    """Turn whatever goes wrong while reading `name` into one line that names it."""
    try:
        yield
        return
    except HarlabError as error:
        fault = error if str(error).startswith(name) else type(error)(f"{name}: {error}")
    except _DAMAGE as error:
        fault = HarlabError(f"{name}: the file is damaged ({first_line(error)})")
    except OSError as error:
        fault = HarlabError(f"{name}: {error.strerror or f'the file is damaged ({error})'}")
    except MemoryError:
        fault = HarlabError(f"{name}: too large for this machine's memory")
    if on_error is None:
        raise fault
    on_error(fault)
