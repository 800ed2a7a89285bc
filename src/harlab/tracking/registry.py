"""The exported winner in MLflow's model registry, as `models:/harlab@winner`."""

import uuid
from collections.abc import Sequence
from pathlib import Path

from mlflow import MlflowClient
from mlflow.entities import RunInfo
from mlflow.entities.model_registry import ModelVersion

from harlab.conventions import MODEL_FILE
from harlab.export.bundle import RECORD_FILE
from harlab.results import Result
from harlab.storage import read_json, sha256_of
from harlab.tracking import artifacts
from harlab.tracking.runs import RunWriter, unless_it_exists

REGISTERED_NAME = "harlab"
ALIAS = "winner"


def register_export(writer: RunWriter, export: Path, results: Sequence[Result]) -> None:
    record, client = read_json(export / RECORD_FILE), writer.client
    winner = next((each for each in results if each.name == record["model"]), None)
    digest = sha256_of(export / MODEL_FILE)
    # An export can be older than the results, if the pipeline stopped between the two.
    scored = record.get("first_fold_sha256", digest)  # Earlier releases exported that fold itself.
    if winner is None or winner.export_fault or sha256_of(winner.model_file) != scored:
        return
    # Versions of the first format have no signature, so they are not reused.
    identity = {"sha256": digest, "format_version": "2"}
    version = _find(client, identity)
    if version is None:
        tags = {name: str(record[name]) for name in ("model", "git_commit", "simulated", "leaky")}
        for part in ("trained_on", "cross_validated"):
            tags |= {f"{part}.{name}": str(each) for name, each in record.get(part, {}).items()}
        version = _create(client, export / MODEL_FILE, writer.log(winner), tags | identity)
    client.set_registered_model_alias(REGISTERED_NAME, ALIAS, version.version)


def _find(client: MlflowClient, tags: dict[str, str]) -> ModelVersion | None:
    """The oldest version that has these tags, and still has its files."""
    conditions = [f"name = '{REGISTERED_NAME}'", *(f"tags.{k} = '{v}'" for k, v in tags.items())]
    versions = client.search_model_versions(" and ".join(conditions))
    for version in sorted(versions, key=lambda each: int(each.version)):
        location = client.get_model_version_download_uri(REGISTERED_NAME, version.version)
        if {"MLmodel", MODEL_FILE} <= artifacts.names(client, location):
            return version
    return None


def _create(client: MlflowClient, model: Path, run: RunInfo, tags: dict[str, str]) -> ModelVersion:
    from harlab.tracking.flavor import save_flavor  # Only a new version needs ONNX.

    # A folder is written once, even if two people register the same file at the same moment.
    name = f"model-{uuid.uuid4().hex[:12]}"
    with artifacts.upload(client, run) as folder:
        save_flavor(model, folder / name)
    with unless_it_exists():
        client.create_registered_model(REGISTERED_NAME)
    source = f"{run.artifact_uri}/{name}"
    return client.create_model_version(REGISTERED_NAME, source, run.run_id, tags)
