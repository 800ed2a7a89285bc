"""A run's files, on this machine or on a server."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit
from urllib.request import url2pathname

from mlflow import MlflowClient
from mlflow.artifacts import list_artifacts
from mlflow.entities import RunInfo

from harlab.storage import atomic_file


def names(client: MlflowClient, location: str) -> set[str]:
    found = list_artifacts(location, tracking_uri=client.tracking_uri)
    return {PurePosixPath(each.path).name for each in found}


@contextmanager
def upload(client: MlflowClient, run: RunInfo) -> Iterator[Path]:
    """Yield an empty folder, whose files go to the run if the block succeeds."""
    with TemporaryDirectory() as scratch:
        yield Path(scratch)
        # The client remembers a run's folder by its id, which the copies of a store share.
        if folder := local_path(run.artifact_uri):
            copy_missing(Path(scratch), folder)
        else:
            client.log_artifacts(run.run_id, scratch)


def copy_missing(source: Path, target: Path) -> None:
    for file in filter(Path.is_file, source.rglob("*")):
        if not (copy := target / file.relative_to(source)).exists():
            with atomic_file(copy) as scratch:
                shutil.copyfile(file, scratch)


def local_path(location: str | None) -> Path | None:
    if location and location.startswith("file:"):
        return Path(url2pathname(urlsplit(location).path))
    return Path(location) if location and Path(location).is_absolute() else None
