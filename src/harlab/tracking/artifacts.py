"""Files in MLflow, on this machine or on a server."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from mlflow import MlflowClient
from mlflow.artifacts import download_artifacts, list_artifacts

from harlab.storage import sha256_of


def names(client: MlflowClient, location: str) -> set[str]:
    found = list_artifacts(location, tracking_uri=client.tracking_uri)
    return {PurePosixPath(each.path).name for each in found}


@contextmanager
def upload(client: MlflowClient, run: str, inner: str | None = None) -> Iterator[Path]:
    """Yield an empty folder, whose files go to the run if the block succeeds."""
    with tempfile.TemporaryDirectory() as scratch:
        yield Path(scratch)
        client.log_artifacts(run, scratch, inner)


def sha256(client: MlflowClient, location: str, name: str) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        file = f"{location}/{name}"
        return sha256_of(Path(download_artifacts(file, None, None, scratch, client.tracking_uri)))
