"""The exported winner in MLflow's model registry, as `models:/harlab@winner`."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import mlflow.onnx
import onnx

from harlab.export.bundle import RECORD_FILE
from harlab.results import MODEL_FILE, Result
from harlab.storage import read_json
from harlab.tracking.runs import RunWriter

REGISTERED_NAME = "harlab"
ALIAS = "winner"


def register_export(writer: RunWriter, export: Path, results: Sequence[Result]) -> None:
    record, client = read_json(export / RECORD_FILE), writer.client
    winner = next((each for each in results if each.name == record["model"]), None)
    # An export can be older than the results, if the pipeline stopped between the two.
    if winner is None or winner.model_file.read_bytes() != (export / MODEL_FILE).read_bytes():
        return
    if not client.search_registered_models(f"name = '{REGISTERED_NAME}'"):
        client.create_registered_model(REGISTERED_NAME)
    same_file = f"name = '{REGISTERED_NAME}' and tags.sha256 = '{record['sha256']}'"
    version = next(iter(client.search_model_versions(same_file)), None)
    if version is None:
        run = writer.find(winner)
        assert run, "results are logged before the winner is registered"
        with tempfile.TemporaryDirectory() as scratch:
            mlflow.onnx.save_model(
                onnx.load(export / MODEL_FILE),
                scratch,
                pip_requirements=["onnx", "onnxruntime"],
                onnx_execution_providers=["CPUExecutionProvider"],
                save_as_external_data=False,
            )
            client.log_artifacts(run, scratch, "model")
        tags = {name: str(record[name]) for name in ("model", "sha256", "simulated", "leaky")}
        source = f"{client.get_run(run).info.artifact_uri}/model"
        version = client.create_model_version(REGISTERED_NAME, source, run, tags)
    client.set_registered_model_alias(REGISTERED_NAME, ALIAS, version.version)
