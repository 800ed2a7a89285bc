"""Create and change a SQLite store atomically, by working on a temporary copy."""

import hashlib
import sqlite3
from collections.abc import Iterator
from contextlib import chdir, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from mlflow import MlflowClient

from harlab.errors import HarlabError
from harlab.storage import atomic_file


def create(database: Path) -> None:
    # MLflow puts its default experiment under the working directory.
    with _scratch() as file, atomic_file(database) as whole, chdir(database.parents[1]):
        _client(file).search_experiments()
        _copy(file, whole)


@contextmanager
def transaction(database: Path) -> Iterator[MlflowClient]:
    """A client of a copy, which takes the database's place if the block succeeds."""
    with _scratch() as file:
        before = _state(database)
        _copy(database, file)
        yield _client(file)
        if _state(database) != before:
            raise HarlabError(f"another program is writing to {database}; try again when it ends")
        _copy(file, database)


@contextmanager
def _scratch() -> Iterator[Path]:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:  # MLflow keeps it open.
        yield Path(folder, "mlflow.db")


def _client(file: Path) -> MlflowClient:
    return MlflowClient(f"sqlite:///{file}", f"sqlite:///{file}")


def _copy(source: Path, target: Path) -> None:
    """Copy a database in one transaction, which is safe for programs that have the target open."""
    with closing(sqlite3.connect(source)) as one, closing(sqlite3.connect(target, 30)) as other:
        one.backup(other)


def _state(database: Path) -> bytes:
    """A digest of the content. Some builds of Python lack `Connection.serialize`."""
    with closing(sqlite3.connect(database)) as connection:
        return hashlib.sha256("".join(connection.iterdump()).encode()).digest()
