"""The reader's errors, each reported as one line that names the file."""

import csv
import errno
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

EPOCH_COUNTS = "it holds counts for each epoch, and not raw acceleration; export the raw samples"
ErrorHandler = Callable[[HarlabError], None]


class BinaryFileError(HarlabError):
    """A file that is neither text nor in a binary format that is read."""


class NoMotionError(HarlabError):
    """A table that is no recording at all, such as a list of labels."""


class EpochCountsError(NoMotionError):
    """A summary of a recording, which often lies beside it."""


class NoClockError(HarlabError):
    """A table whose rows have no times."""


class TransientError(HarlabError):
    """An error of the machine and not of the file, so a retry may succeed."""


@contextmanager
def with_filename(name: str, on_error: ErrorHandler | None = None) -> Iterator[None]:
    """Turn whatever goes wrong while reading `name` into one line that names it."""
    try:
        yield
        return
    except HarlabError as error:
        fault = error if str(error).startswith(name) else type(error)(f"{name}: {error}")
    except _DAMAGE as error:
        fault = HarlabError(f"{name}: the file is damaged ({first_line(error)})")
    except ValueError as error:
        if "seek" not in str(error):
            raise
        fault = HarlabError(f"{name}: the file is damaged (bytes are missing)")
    except OSError as error:
        fault = TransientError(f"{name}: {error.strerror}")
        if error.errno in (None, errno.EINVAL):  # An archive's index may point outside the file.
            cause = "bytes are missing" if error.errno else error
            fault = HarlabError(f"{name}: the file is damaged ({cause})")
    except MemoryError:
        fault = TransientError(f"{name}: too large for this machine's memory")
    if on_error is None:
        raise fault
    on_error(fault)
