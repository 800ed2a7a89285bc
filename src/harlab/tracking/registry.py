"""The exported winner in MLflow's model registry, as `models:/harlab@winner`."""

import uuid
from collections.abc import Sequence
from pathlib import Path

from mlflow import MlflowClient
from mlflow.entities.model_registry import ModelVersion

from harlab.conventions import MODEL_FILE
from harlab.export.bundle import RECORD_FILE
from harlab.results import Result
from harlab.storage import read_json, sha256_of
from harlab.tracking import artifacts
from harlab.tracking.runs import RunWriter, unless_it_exists

REGISTERED_NAME = "harlab"
ALIAS = "winner"
# Versions without this tag have no signature, and those of one run share a folder.
_FORMAT = {"format_version": "2"}
_DAMAGE_TAG = "damaged"


def register_export(writer: RunWriter, export: Path, results: Sequence[Result]) -> None:
    record, client = read_json(export / RECORD_FILE), writer.client
    winner = next((each for each in results if each.name == record["model"]), None)
    digest = sha256_of(export / MODEL_FILE)
    # An export can be older than the results, if the pipeline stopped between the two.
    if winner is None or winner.export_fault or sha256_of(winner.model_file) != digest:
        return
    identity = {"sha256": digest, **_FORMAT}
    same = (each for each in _versions(client) if identity.items() <= each.tags.items())
    version = next((each for each in same if not _damage(client, each)), None)
    if version is None:
        tags = {name: str(record[name]) for name in ("model", "git_commit", "simulated", "leaky")}
        version = _create(client, export / MODEL_FILE, writer.log(winner), tags | identity)
    client.set_registered_model_alias(REGISTERED_NAME, ALIAS, version.version)


def mark_damaged(client: MlflowClient) -> dict[int, str]:
    """Tag each version that lacks the file it was registered with, and return what is wrong."""
    found = {}
    for version in _versions(client):
        damage, marked = _damage(client, version), version.tags.get(_DAMAGE_TAG)
        if damage:
            found[int(version.version)] = damage
            if damage != marked:
                client.set_model_version_tag(REGISTERED_NAME, version.version, _DAMAGE_TAG, damage)
        elif marked:
            client.delete_model_version_tag(REGISTERED_NAME, version.version, _DAMAGE_TAG)
    return found


def _create(client: MlflowClient, model: Path, run: str, tags: dict[str, str]) -> ModelVersion:
    from harlab.tracking.flavor import save_flavor  # Only a new version needs ONNX.

    # A folder is written once, even if two people register the same file at the same moment.
    inner = f"model-{uuid.uuid4().hex[:12]}"
    source = f"{client.get_run(run).info.artifact_uri}/{inner}"
    with artifacts.upload(client, run, inner) as folder:
        save_flavor(model, folder)
    with unless_it_exists():
        client.create_registered_model(REGISTERED_NAME)
    return client.create_model_version(REGISTERED_NAME, source, run, tags)


def _versions(client: MlflowClient) -> list[ModelVersion]:
    """Those that harlab registered, oldest first."""
    versions = client.search_model_versions(f"name = '{REGISTERED_NAME}'")
    ours = (each for each in versions if "sha256" in each.tags)
    return sorted(ours, key=lambda each: int(each.version))


def _damage(client: MlflowClient, version: ModelVersion) -> str | None:
    location = client.get_model_version_download_uri(REGISTERED_NAME, version.version)
    if not {"MLmodel", MODEL_FILE} <= artifacts.names(client, location):
        return "its files are gone"
    if artifacts.sha256(client, location, MODEL_FILE) != version.tags["sha256"]:
        return "its file was overwritten"
    return None
