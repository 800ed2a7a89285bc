"""Reach the tracking store, one writer at a time. MLflow takes seconds to import, so it is late."""

import logging
import os
import socket
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from harlab import cache
from harlab.errors import HarlabError, first_line
from harlab.results import Result
from harlab.storage import atomic_file, short_digest

if TYPE_CHECKING:
    from harlab.tracking.runs import RunWriter

STORE = Path("mlruns")
URI_VARIABLE = "MLFLOW_TRACKING_URI"


@dataclass(frozen=True)
class Destination:
    """An MLflow experiment. Within one `group` of it, a result is logged once."""

    experiment: str
    group: str


PIPELINE = Destination("harlab", "pipeline")


def tracking_uri() -> str:
    return os.environ.get(URI_VARIABLE) or f"sqlite:///{STORE.resolve() / 'mlflow.db'}"


def log(result: Result, destination: Destination) -> None:
    with _writer(destination) as writer:
        writer.log(result)


def try_to_log(result: Result, destination: Destination) -> None:
    """A store that is down must not cost a training result."""
    try:
        log(result, destination)
    except HarlabError as error:
        print(f"harlab: {error}", file=sys.stderr)


def register(export: Path, results: Sequence[Result]) -> None:
    from harlab.tracking.registry import register_export

    with _writer(PIPELINE) as writer:
        register_export(writer, export, results)


def comparison_page() -> str:
    """The UI's table of the pipeline's models, best first, with the columns that matter."""
    with _writer(PIPELINE) as writer:
        view = writer.save_view()
        query = f"workflowType=machine_learning&viewStateShareKey={view}"
        return f"#/experiments/{writer.experiment}/runs?{query}"


@contextmanager
def _writer(destination: Destination) -> Iterator["RunWriter"]:
    # MLflow's own defaults retry a dead server for minutes.
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "1")
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "15")
    from mlflow import MlflowClient
    from mlflow.exceptions import MlflowException
    from sqlalchemy.exc import SQLAlchemyError

    from harlab.tracking.runs import RunWriter

    for library in ("mlflow", "alembic", "urllib3"):
        logging.getLogger(library).setLevel(logging.ERROR)
    uri = tracking_uri()
    artifacts = (STORE.resolve() / "artifacts").as_uri() if uri.startswith("sqlite") else None
    workspace = short_digest(socket.gethostname(), Path.cwd())
    try:
        with cache.lock(cache.CACHE / "mlflow"):
            if not os.environ.get(URI_VARIABLE):
                _create_database()
            client = MlflowClient(uri, uri)
            yield RunWriter(client, destination.experiment, destination.group, workspace, artifacts)
    except (MlflowException, SQLAlchemyError, OSError) as error:
        raise HarlabError(
            f"cannot log to MLflow at {uri.rpartition('@')[2]} ({first_line(error)[:90]}); "
            "the results are kept, and `harlab track` logs them later"
        ) from None


def _create_database() -> None:
    """Migrate a new database aside: a kill half-way would leave one that MLflow cannot open."""
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    if not (STORE / "mlflow.db").exists():
        with atomic_file(STORE.resolve() / "mlflow.db") as scratch:
            SqlAlchemyStore(f"sqlite:///{scratch}", str(STORE / "artifacts")).engine.dispose()
