import io
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
import requests

from harlab.errors import HarlabError
from harlab.runtime import Graph
from harlab.storage import read_json, sha256_of, write_json
from harlab.tracking.store import REGISTRY_VARIABLE, URI_VARIABLE, register

EXPORT = Path("data/export")


def files_of(mlflow, version):
    folder = Path(mlflow.artifacts.download_artifacts(f"models:/harlab{version}"))
    return {path.name: sha256_of(path) for path in folder.iterdir()}


def numbers(client):
    return sorted(int(each.version) for each in client.search_model_versions())


@pytest.mark.parametrize("through_a_server", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_a_second_file_under_one_key_leaves_the_first_version_alone(
    through_a_server, logged, winner, rerun, reader, mlflow_command, monkeypatch
):
    store = logged.folder
    if through_a_server:
        store = mlflow_command("server", "--backend-store-uri", "sqlite:///server.db")
        monkeypatch.setenv(URI_VARIABLE, store)
    register(EXPORT, [winner()])
    with reader(store) as mlflow:
        first = files_of(mlflow, "/1")
    assert first["model.onnx"] == sha256_of(EXPORT / "model.onnx")
    assert {"metadata.json", "golden.json"} <= set(first)
    rerun()
    second = sha256_of(EXPORT / "model.onnx")
    for _ in range(2):
        register(EXPORT, [winner()])
    with reader(store) as mlflow:
        assert files_of(mlflow, "/1") == first
        assert files_of(mlflow, "@winner")["model.onnx"] == second != first["model.onnx"]
        assert numbers(mlflow.MlflowClient()) == [1, 2]


@pytest.mark.slow
def test_logging_to_a_server_needs_no_unicode_output(unlogged, winner, mlflow_command, monkeypatch):
    from mlflow import MlflowClient

    address = mlflow_command("server", "--backend-store-uri", "sqlite:///server.db")
    monkeypatch.setenv(URI_VARIABLE, address)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    register(EXPORT, [winner()])
    assert [run.info.status for run in unlogged.runs(MlflowClient(address))] == ["FINISHED"] * 3
    assert not (unlogged / "mlruns").exists()


def test_the_winner_goes_to_the_registry_that_is_named(
    logged, winner, rerun, reader, tmp_path, monkeypatch
):
    monkeypatch.setenv(REGISTRY_VARIABLE, f"sqlite:///{tmp_path / 'registry.db'}")
    rerun()
    register(EXPORT, [winner()])
    exported = sha256_of(EXPORT / "model.onnx")
    with reader(logged.folder) as mlflow:
        assert numbers(mlflow.MlflowClient()) == [1]
        assert files_of(mlflow, "@winner")["model.onnx"] == exported
    assert numbers(logged.mlflow()) == [1]
    assert logged.mlflow().get_model_version("harlab", "1").tags["sha256"] != exported


def test_a_final_fit_is_registered_only_with_the_folds_that_scored_it(logged, winner, rerun):
    record, scored = read_json(EXPORT / "export.json"), sha256_of(winner().model_file)
    write_json(EXPORT / "export.json", record | {"first_fold_sha256": scored})
    kept = winner().model_file.read_bytes()
    rerun()
    register(EXPORT, [winner()])
    assert numbers(logged.mlflow()) == [1]
    winner().model_file.write_bytes(kept)
    register(EXPORT, [winner()])
    assert numbers(logged.mlflow()) == [1, 2]


def test_a_registry_that_cannot_be_opened_is_named(logged, winner, tmp_path, monkeypatch):
    (tmp_path / "registry.db").write_text("This is no database.")
    monkeypatch.setenv(REGISTRY_VARIABLE, f"sqlite:///{tmp_path / 'registry.db'}")
    with pytest.raises(HarlabError, match=r"cannot log to MLflow at .*registry\.db"):
        register(EXPORT, [winner()])


def test_the_winner_of_a_released_store_is_served_with_whole_numbers(
    released, reader, mlflow_command
):
    (old,) = (released / "mlruns").rglob("MLmodel")
    before = {path.name: sha256_of(path) for path in old.parent.iterdir()}
    released.run("harlab", "track")
    with reader(released.folder) as mlflow:
        assert files_of(mlflow, "/1") == before
        signature = mlflow.models.get_model_info("models:/harlab@winner").signature
        assert signature.inputs.inputs[0].shape == (-1, 150, 6)
        assert signature.outputs.inputs[0].shape == (-1, 4)
        serve = ["models", "serve", "-m", "models:/harlab@winner", "--env-manager", "local"]
        address = mlflow_command(*serve)
    windows = np.random.default_rng(0).integers(-1, 2, (2, 150, 6))
    expected = Graph(released / "data/export/model.onnx").predict(windows)
    for body in (
        {"inputs": windows.tolist()},
        {"inputs": {"window": windows.tolist()}},
        {"instances": windows.tolist()},
        {"inputs": windows.astype(float).tolist()},
    ):
        answer = requests.post(f"{address}/invocations", json=body, timeout=60)
        assert answer.ok, answer.text
        assert answer.json()["predictions"]["probabilities"] == pytest.approx(expected, abs=1e-5)
    short = {"inputs": windows[:, 1:].tolist()}
    assert requests.post(f"{address}/invocations", json=short, timeout=60).status_code == 400


def test_lost_artifacts_are_written_again_and_the_winner_opens(logged, winner, reader, capsys):
    def contents():
        files = (logged / "mlruns/artifacts").glob("*/artifacts/conf*")
        return {path: sha256_of(path) for path in files}

    before = contents()
    shutil.rmtree(logged / "mlruns/artifacts")
    register(EXPORT, [winner()])
    assert not capsys.readouterr().err
    assert contents() == before
    assert len(before) == 3 * len(logged.runs())
    with reader(logged.folder) as mlflow:
        assert files_of(mlflow, "@winner")["model.onnx"] == sha256_of(
            logged / EXPORT / "model.onnx"
        )
