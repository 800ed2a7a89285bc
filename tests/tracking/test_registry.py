import shutil
from pathlib import Path

import numpy as np
import pytest
import requests

from harlab.runtime import Graph
from harlab.storage import sha256_of
from harlab.tracking.store import URI_VARIABLE, DamagedVersions, check, register

EXPORT = Path("data/export")


def files_of(mlflow, version):
    folder = Path(mlflow.artifacts.download_artifacts(f"models:/harlab{version}"))
    return {path.name: sha256_of(path) for path in folder.iterdir()}


def numbers(client):
    return sorted(int(each.version) for each in client.search_model_versions())


@pytest.mark.parametrize("through_a_server", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_a_second_file_under_one_key_leaves_the_first_version_alone(
    through_a_server, workspace, winner, rerun, reader, mlflow_command, monkeypatch, capsys
):
    store = workspace.folder
    if through_a_server:
        store = mlflow_command("server", "--backend-store-uri", "sqlite:///server.db")
        monkeypatch.setenv(URI_VARIABLE, store)
    monkeypatch.chdir(workspace.folder)
    results = [winner(workspace.folder)]
    register(EXPORT, results)
    with reader(store) as mlflow:
        first = files_of(mlflow, "/1")
    assert first["model.onnx"] == sha256_of(EXPORT / "model.onnx")
    second = rerun(workspace.folder)
    for _ in range(2):
        register(EXPORT, results)
    check()
    assert "damaged" not in capsys.readouterr().err
    with reader(store) as mlflow:
        assert files_of(mlflow, "/1") == first
        assert files_of(mlflow, "@winner")["model.onnx"] == second != first["model.onnx"]
        assert numbers(mlflow.MlflowClient()) == [1, 2]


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


def test_a_version_that_was_overwritten_is_named_until_it_is_restored(
    released, winner, rerun, monkeypatch, capsys
):
    monkeypatch.chdir(released.folder)
    check()
    (registered,) = (released / "mlruns").rglob("model.onnx")
    original = registered.read_bytes()
    rerun(released.folder)
    shutil.copyfile(EXPORT / "model.onnx", registered)  # As a run with the same key once did.
    register(EXPORT, [winner(released.folder)])
    assert "version 1 is damaged: its file was overwritten" in capsys.readouterr().err
    assert "damaged" in released.mlflow().get_model_version("harlab", "1").tags
    with pytest.raises(DamagedVersions, match="of models:/harlab/1;"):
        check()
    registered.write_bytes(original)
    check()
    assert "damaged" not in released.mlflow().get_model_version("harlab", "1").tags


def test_lost_artifacts_are_written_again_and_the_lost_version_is_named(
    workspace, reader, monkeypatch
):
    def contents():
        files = (workspace / "mlruns/artifacts").glob("*/artifacts/conf*")
        return {path: sha256_of(path) for path in files}

    monkeypatch.chdir(workspace.folder)
    check()  # Until then, this copy's store names the original's files.
    before = contents()
    shutil.rmtree(workspace / "mlruns/artifacts")
    monkeypatch.delenv("MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR")  # The check above set it.
    errors = workspace.run("harlab", "track", fails=True)
    assert "version 1 is damaged: its files are gone" in errors
    assert all(line.startswith("harlab: ") for line in errors.splitlines()), errors
    assert contents() == before
    assert len(before) == 3 * len(workspace.runs())
    with reader(workspace.folder) as mlflow:
        assert files_of(mlflow, "@winner")["model.onnx"] == sha256_of(
            workspace.folder / EXPORT / "model.onnx"
        )
    workspace.mlflow().delete_model_version("harlab", "1")
    check()


def test_a_check_makes_no_store(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    check()
    assert not list(tmp_path.iterdir())
