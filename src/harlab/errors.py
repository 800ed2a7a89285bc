"""The error that users see, and how a command shows it."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec


class HarlabError(Exception):
    """A fault that the user can mend. Its message is one line that names the cause."""


def first_line(error: BaseException) -> str:
    """The gist of a library's error, for use inside a `HarlabError`."""
    return (str(error).strip() or type(error).__name__).splitlines()[0]


def require_full_install(user: str) -> None:
    if not all(map(find_spec, ("torch", "dvc", "mlflow", "hydra"))):
        raise HarlabError(
            f"`{user}` needs the full install: `pip uninstall harlab-predict`, "
            "then `pip install` harlab's checkout or Git URL"
        )


@contextmanager
def tidying_when_killed() -> Iterator[None]:
    """Make SIGTERM an ordinary exit, which deletes scratch files."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


@contextmanager
def one_line_errors() -> Iterator[None]:
    """End a command with one line, not a traceback, when its input or the disk is at fault."""
    try:
        yield
    except (HarlabError, OSError) as error:
        text = str(error)
        if isinstance(error, OSError) and error.filename:
            text = f"{error.filename}: {error.strerror}"
        sys.exit(f"harlab: {' '.join(text.split())}")
    except KeyboardInterrupt:
        sys.exit(130)
