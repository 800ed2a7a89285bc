"""Reach the tracking store, one writer at a time. MLflow takes seconds to import, so it is late."""

import logging
import os
import shlex
import socket
import sqlite3
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock

from harlab.errors import HarlabError, first_line
from harlab.paths import CACHE, MLFLOW_STORE, home
from harlab.results import Result, SearchResult
from harlab.storage import short_digest

if TYPE_CHECKING:
    from harlab.tracking.runs import RunWriter

URI_VARIABLE = "MLFLOW_TRACKING_URI"
_DATABASE, _SQLITE = "mlflow.db", "sqlite:///"


@dataclass(frozen=True)
class Destination:
    """An MLflow experiment. Within one `group` of it, a result is logged once."""

    experiment: str
    group: str
    # The settings that tell each result from the others, by its name.
    settings: dict[str, dict[str, str]] = field(default_factory=dict)


PIPELINE = Destination("harlab", "pipeline")
SEARCHES = Destination("harlab searches", "searches")


class DamagedVersions(HarlabError):
    """Registered versions lack the files that they were registered with."""


def tracking_uri() -> str:
    uri = os.environ.get(URI_VARIABLE) or f"{_SQLITE}{_store() / _DATABASE}"
    # A relative path is the workspace's, also in the copy where a queued experiment runs.
    is_file = uri.startswith(_SQLITE) and not Path(uri.removeprefix(_SQLITE)).is_absolute()
    return f"{_SQLITE}{home()}/{uri.removeprefix(_SQLITE)}" if is_file else uri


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
    """Make the export the winner. A damaged version is only warned of: no rerun can mend it."""
    from harlab.tracking.registry import mark_damaged, register_export

    with _writer(PIPELINE) as writer:
        register_export(writer, export, results)
        for number, damage in mark_damaged(writer.client).items():
            print(f"harlab: registered version {number} is damaged: {damage}", file=sys.stderr)


def check() -> None:
    """Fail if a registered version is damaged."""
    from harlab.tracking.registry import mark_damaged

    if not os.environ.get(URI_VARIABLE) and not MLFLOW_STORE.exists():
        return
    with _writer(PIPELINE) as writer:
        damaged = mark_damaged(writer.client)
    if damaged:
        names = ", ".join(f"models:/harlab/{number}" for number in damaged)
        raise DamagedVersions(
            f"every result is logged, but MLflow lacks the registered file of {names}; "
            "restore it from a backup, or delete the version in `harlab ui`"
        )


def comparison_page(destination: Destination) -> str:
    """The UI's table of an experiment's models, best first, with the columns that matter."""
    with _writer(destination) as writer:
        return writer.save_view()


@contextmanager
def _writer(destination: Destination) -> Iterator["RunWriter"]:
    # MLflow's own defaults retry a dead server for minutes.
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "1")
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "15")
    os.environ.setdefault("MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR", "false")
    from mlflow import MlflowClient
    from mlflow.exceptions import MlflowException
    from sqlalchemy import make_url
    from sqlalchemy.exc import SQLAlchemyError

    from harlab.tracking import database
    from harlab.tracking.relocation import ARTIFACTS, relocate
    from harlab.tracking.runs import RunWriter

    for library in ("mlflow", "alembic", "urllib3"):
        logging.getLogger(library).setLevel(logging.ERROR)
    uri, store = tracking_uri(), _store()
    workspace = short_digest(socket.gethostname(), home())
    try:
        (home() / CACHE).mkdir(exist_ok=True)
        with FileLock(home() / CACHE / "mlflow.lock"):
            if not (os.environ.get(URI_VARIABLE) or (store / _DATABASE).exists()):
                database.create(store / _DATABASE)
            client = MlflowClient(uri, uri)
            location, shared = None, True
            if uri.startswith("sqlite"):
                file = Path(make_url(uri).database or "").resolve()
                relocate(client, file, store)
                location, shared = (store / ARTIFACTS).as_uri(), file.parent != store
            writer = RunWriter(client, destination, workspace, location)
            writer.discard_interrupted(shared)
            yield writer
    except (MlflowException, SQLAlchemyError, sqlite3.Error, OSError) as error:
        if "mlflow db upgrade" in str(error):
            is_file = uri.startswith(_SQLITE)  # Any other address may hold a password.
            address = uri if is_file else "URI"
            raise HarlabError(
                "the store is of another version of MLflow; the results are kept. Back up "
                f"{address.removeprefix(_SQLITE) if is_file else 'it'}, run "
                f"`mlflow db upgrade {shlex.quote(address)}`, and then `harlab track`"
            ) from None
        raise HarlabError(
            f"cannot log to MLflow at {uri.rpartition('@')[2]} ({first_line(error)[:90]}); "
            "the results are kept, and `harlab track` logs them later"
        ) from None


def _store() -> Path:
    return (home() / MLFLOW_STORE).resolve()
