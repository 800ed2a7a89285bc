import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from harlab.runtime import Graph
from harlab.storage import sha256_of
from harlab.tracking.store import PIPELINE, URI_VARIABLE, check, log, register

EXPORT = Path("data/export")
WINDOWS = np.random.default_rng(0).normal(size=(2, 150, 6)).astype(np.float32)


def assert_opens(mlflow, folder):
    """The winner answers as the exported file does, and every run's files lie in `folder`."""
    expected = Graph(folder / EXPORT / "model.onnx").predict(WINDOWS)
    for name in ("models:/harlab@winner", "models:/harlab/1"):
        answer = mlflow.pyfunc.load_model(name).predict(WINDOWS)["probabilities"]
        assert answer == pytest.approx(expected, abs=1e-5)
    runs = mlflow.search_runs(search_all_experiments=True, output_format="list")
    assert runs
    for run in runs:
        file = mlflow.artifacts.download_artifacts(f"{run.info.artifact_uri}/confusion_matrix.csv")
        assert Path(file).is_relative_to(folder)
        assert "sedentary" in Path(file).read_text()


def snapshot(folder):
    return {path: sha256_of(path) for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("made_by", ["workspace", "released"])
def test_a_store_opens_after_each_move(made_by, request, winner, reader, monkeypatch):
    folder = request.getfixturevalue(made_by).folder
    for name in ("renamed", "café's 100% #2"):
        folder = folder.rename(folder.with_name(name))
        monkeypatch.chdir(folder)
        register(EXPORT, [winner(folder)])
        check()
        with reader(folder) as mlflow:
            assert_opens(mlflow, folder)


@pytest.mark.parametrize("address", [None, "sqlite:///mlruns/mlflow.db"])
def test_a_copy_neither_writes_into_its_original_nor_needs_it(
    address, workspace, winner, rerun, reader, tmp_path, monkeypatch
):
    monkeypatch.chdir(workspace.folder)
    check()
    copy, before = shutil.copytree(workspace.folder, tmp_path / "copy"), snapshot(workspace.folder)
    shutil.rmtree(next((copy / "mlruns").rglob("MLmodel")).parent)  # It is fetched.
    monkeypatch.chdir(copy)
    if address:
        monkeypatch.setenv(URI_VARIABLE, address)
    rerun(copy)
    register(EXPORT, [replace(winner(copy), key="another")])
    assert snapshot(workspace.folder) == before
    shutil.rmtree(workspace.folder)
    with reader(copy) as mlflow:
        assert_opens(mlflow, copy)


def test_a_database_elsewhere_follows_a_move_but_not_a_copy(
    workspace, winner, reader, tmp_path, monkeypatch
):
    monkeypatch.chdir(workspace.folder)
    check()
    address = f"sqlite:///{(workspace / 'mlruns/mlflow.db').rename(tmp_path / 'outside.db')}"
    monkeypatch.setenv(URI_VARIABLE, address)
    monkeypatch.chdir(shutil.copytree(workspace.folder, tmp_path / "copy"))
    check()
    with reader(address) as mlflow:
        assert_opens(mlflow, workspace.folder)
    moved = workspace.folder.rename(tmp_path / "moved")
    monkeypatch.chdir(moved)
    check()
    with reader(address) as mlflow:
        assert_opens(mlflow, moved)


def test_a_move_keeps_the_users_own_places_and_forgets_no_interrupted_run(
    workspace, winner, tmp_path, monkeypatch
):
    client, place = workspace.mlflow(), (tmp_path / "big disk/artifacts").as_uri()
    own = client.create_experiment("mine", place)
    still_open = client.create_run(own, tags={"level": "model"}).info.run_id
    logged = next(run for run in workspace.runs() if "result" in run.data.tags)
    parent = client.create_run(
        logged.info.experiment_id, tags=logged.data.tags | {"level": "model"}
    )
    monkeypatch.chdir(workspace.folder)
    log(winner(workspace.folder), PIPELINE)
    assert client.get_run(parent.info.run_id).info.lifecycle_stage == "deleted"
    assert client.get_run(still_open).info.status == "RUNNING"
    assert client.get_experiment(own).artifact_location == place
