"""Reach the tracking store, one writer at a time. MLflow is slow to import, so that is deferred."""

import logging
import os
import shlex
import socket
import sqlite3
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock

from harlab.errors import HarlabError, first_line
from harlab.paths import CACHE, MLFLOW_STORE, home
from harlab.results import Result, SearchResult
from harlab.storage import short_digest
from harlab.tracking.destination import Destination

if TYPE_CHECKING:
    from harlab.tracking.runs import RunWriter

URI_VARIABLE = "MLFLOW_TRACKING_URI"
REGISTRY_VARIABLE = "MLFLOW_REGISTRY_URI"
PIPELINE = Destination("harlab", "pipeline")
SEARCHES = Destination("harlab searches", "searches")

_SQLITE = "sqlite:///"
_MLFLOW_DEFAULTS = {
    # MLflow would retry a dead server for minutes.
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "15",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    # Its link to each run has an emoji, which only a Unicode stdout can print.
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
}


def tracking_uri() -> str:
    return _in_workspace(os.environ.get(URI_VARIABLE) or f"{_SQLITE}{MLFLOW_STORE}/mlflow.db")


def registry_uri() -> str:
    return _in_workspace(os.environ.get(REGISTRY_VARIABLE) or tracking_uri())


def log(result: Result | SearchResult, destination: Destination) -> None:
    with _writer(destination) as writer:
        if isinstance(result, SearchResult):
            from harlab.tracking.searches import log_trials

            log_trials(writer, result)
        else:
            writer.log(result)


def try_to_log(result: Result | SearchResult, destination: Destination) -> None:
    """A store that is down must not cost a training result."""
    try:
        log(result, destination)
    except HarlabError as error:
        print(f"harlab: {error}", file=sys.stderr)


def register(export: Path, results: Sequence[Result]) -> None:
    """Make the export the registry's winner."""
    from harlab.tracking.registry import register_export

    with _writer(PIPELINE) as writer, _explained(registry_uri()):
        register_export(writer, export, results)


def comparison_page(destination: Destination) -> str:
    """The UI's table of an experiment's models, best first, with the columns that matter."""
    with _writer(destination) as writer:
        return writer.save_view()


def _in_workspace(uri: str) -> str:
    """A relative SQLite path is the workspace's, also in the copy where a DVC experiment runs."""
    path = uri.removeprefix(_SQLITE)
    if path == uri or Path(path).is_absolute():
        return uri
    folder = str(home()).replace("%", "%25").replace("?", "%3F")  # SQLAlchemy reads it as a URL.
    return f"{_SQLITE}{folder}/{path}"


def _is_private(database: Path, store: Path) -> bool:
    """Whether the database is the workspace's own, so that a copy of the workspace has another."""
    is_relative = tracking_uri() != os.environ.get(URI_VARIABLE)
    return database.parent == store or (is_relative and database.is_relative_to(home()))


@contextmanager
def _writer(destination: Destination) -> Iterator["RunWriter"]:
    for name, value in _MLFLOW_DEFAULTS.items():
        os.environ.setdefault(name, value)
    from mlflow import MlflowClient
    from sqlalchemy import make_url

    from harlab.tracking import database
    from harlab.tracking.runs import RunWriter

    for library in ("mlflow", "alembic", "urllib3"):
        logging.getLogger(library).setLevel(logging.ERROR)
    uri, store = tracking_uri(), (home() / MLFLOW_STORE).resolve()
    workspace = short_digest(socket.gethostname(), home())
    with _explained(uri), FileLock(home() / CACHE / "mlflow.lock"):
        file = Path(make_url(uri).database or "").resolve() if uri.startswith(_SQLITE) else None
        shared = file is None or not _is_private(file, store)
        if file and not shared and not file.exists():
            database.create(file)
        client = MlflowClient(uri, registry_uri())
        if file:
            database.relocate(file, store, shared)
        location = (store / database.ARTIFACTS).as_uri() if file else None
        writer = RunWriter(client, destination, workspace, location)
        writer.discard_interrupted(shared)
        yield writer


@contextmanager
def _explained(uri: str) -> Iterator[None]:
    """Turn a fault of the store at `uri` into one line, with its remedy."""
    from mlflow.exceptions import MlflowException
    from sqlalchemy.exc import SQLAlchemyError

    try:
        yield
    except (MlflowException, SQLAlchemyError, sqlite3.Error, OSError) as error:
        is_file = uri.startswith(_SQLITE)  # Any other address may hold a password.
        if "mlflow db upgrade" in str(error):
            raise HarlabError(
                "the store is of another version of MLflow; the results are kept. Back up "
                f"{uri.removeprefix(_SQLITE) if is_file else 'it'}, run `mlflow db upgrade "
                f"{shlex.quote(uri) if is_file else 'URI'}`, and then `harlab track`"
            ) from None
        raise HarlabError(
            f"cannot log to MLflow at {uri if is_file else uri.rpartition('@')[2]} "
            f"({first_line(error)[:90]}); the results are kept, and `harlab track` logs them later"
        ) from None
