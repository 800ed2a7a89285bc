import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from mlflow.entities import Dataset, DatasetInput, LoggedModelOutput, Metric, ViewType

from harlab.errors import HarlabError
from harlab.runtime import Graph
from harlab.storage import sha256_of
from harlab.tracking.copying import Copier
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


def annotate(client):
    """What a user adds by hand. One version of theirs is deleted, which leaves a gap."""
    run = client.get_model_version("harlab", "1").run_id
    client.set_tag(run, "mlflow.note.content", "Looks good.")
    client.set_tag(run, "mine", "yes")
    client.log_text(run, "My file.", "notes/mine.txt")
    client.log_batch(run, [Metric("mine", step / 2, 5, step) for step in range(3)])
    client.set_experiment_tag(client.get_run(run).info.experiment_id, "mine", "too")
    client.update_model_version("harlab", "1", "The one in the paper.")
    client.set_model_version_tag("harlab", "1", "mine", "yes")
    client.update_registered_model("harlab", "Our model.")
    client.set_registered_model_tag("harlab", "team", "ours")
    source = client.get_model_version("harlab", "1").source
    client.delete_model_version("harlab", client.create_model_version("harlab", source).version)
    mine = client.create_model_version("harlab", source, run).version
    client.set_registered_model_alias("harlab", "paper", mine)
    client.delete_run(client.create_run(client.get_run(run).info.experiment_id).info.run_id)


def contents(client):
    """All that a user sees of a store, but for ids and places."""
    experiments = [each for each in client.search_experiments() if each.name != "Default"]
    ids = [each.experiment_id for each in experiments]
    runs = client.search_runs(ids, run_view_type=ViewType.ALL)
    names = {run.info.run_id: (run.info.run_name, run.info.start_time) for run in runs}

    def of_run(run):
        info, tags = run.info, run.data.tags
        histories = {
            name: client.get_metric_history(info.run_id, name) for name in run.data.metrics
        }
        return (
            (info.status, info.end_time, info.lifecycle_stage, info.user_id, run.data.params),
            {k: names.get(v, v) for k, v in tags.items() if k not in ("former_id", "mlflow.user")},
            {k: sorted((p.step, p.value, p.timestamp) for p in v) for k, v in histories.items()},
        )

    model = client.get_registered_model("harlab")
    versions = client.search_model_versions()
    return {
        "experiments": {each.name: each.tags for each in experiments},
        "runs": {names[run.info.run_id]: of_run(run) for run in runs},
        "model": (model.description, model.tags, model.aliases),
        "versions": {v.version: (v.description, v.tags, names[v.run_id]) for v in versions},
    }


def assert_whole_after_each_move(workspace, winner, reader, monkeypatch):
    def bring_up_to_date():
        monkeypatch.chdir(workspace.folder)
        register(EXPORT, [winner(workspace.folder)])
        check()

    bring_up_to_date()
    annotate(workspace.mlflow())
    before, start = contents(workspace.mlflow()), workspace.folder.name
    for name in ("renamed", "café's 100% #2", start):
        workspace.folder = workspace.folder.rename(workspace.folder.with_name(name))
        bring_up_to_date()
        with reader(workspace.folder) as mlflow:
            assert_opens(mlflow, workspace.folder)
            assert contents(mlflow.MlflowClient()) == before
            run = mlflow.MlflowClient().get_model_version_by_alias("harlab", "paper").run_id
            assert mlflow.artifacts.load_text(f"runs:/{run}/notes/mine.txt") == "My file."
        assert len(list((workspace / "mlruns").rglob("mine.txt"))) == 1


def test_a_store_opens_whole_after_each_move(workspace, winner, reader, monkeypatch):
    assert_whole_after_each_move(workspace, winner, reader, monkeypatch)


def test_a_released_store_opens_whole_after_each_move(released, winner, reader, monkeypatch):
    assert_whole_after_each_move(released, winner, reader, monkeypatch)


def test_what_the_user_logged_beside_harlab_moves_too(workspace, reader, monkeypatch):
    monkeypatch.chdir(workspace.folder)
    check()
    client, store = workspace.mlflow(), workspace / "mlruns"
    own, gone = (client.create_experiment(name, str(store / name)) for name in ("own", "gone"))
    run = client.create_run(own).info.run_id
    client.log_inputs(run, [DatasetInput(Dataset("mine", "digest", "local", "{}"))])
    model = client.create_logged_model(own, "net", run, {"a": "b"}, {"c": "d"})
    client.log_outputs(run, [LoggedModelOutput(model.model_id, 0)])
    client.log_model_artifact(model.model_id, "params.yaml")
    client.finalize_logged_model(model.model_id, "READY")
    client.create_registered_model("own")
    client.create_model_version("own", model.artifact_location, run, model_id=model.model_id)
    client.delete_experiment(gone)
    moved = workspace.folder.rename(workspace.folder.with_name("moved"))
    monkeypatch.chdir(moved)
    check()
    with reader(moved) as mlflow:
        client = mlflow.MlflowClient()
        version = client.get_model_version("own", "1")
        run = client.get_run(version.run_id)
        model = client.get_logged_model(run.outputs.model_outputs[0].model_id)
        assert run.inputs.dataset_inputs[0].dataset.name == "mine"
        assert (model.params, model.status, model.source_run_id) == (
            {"c": "d"},
            "READY",
            run.info.run_id,
        )
        for address in ("models:/own/1", model.model_uri):
            assert Path(mlflow.artifacts.download_artifacts(address), "params.yaml").exists()
        assert client.get_experiment_by_name("gone").lifecycle_stage == "deleted"


@pytest.mark.parametrize("fault", ["a kill", "another writer"])
def test_a_move_that_is_cut_short_changes_nothing(fault, workspace, reader, monkeypatch):
    copy = Copier.registered_model

    def cut_short(*arguments):
        copy(*arguments)
        if fault == "a kill":
            raise KeyboardInterrupt
        workspace.mlflow().create_experiment("meanwhile")

    monkeypatch.chdir(workspace.folder)
    before = {run.info.run_id for run in workspace.runs()}
    with monkeypatch.context() as patch, pytest.raises((KeyboardInterrupt, HarlabError)):
        patch.setattr(Copier, "registered_model", cut_short)
        check()
    assert {run.info.run_id for run in workspace.runs()} == before
    check()
    assert bool(workspace.mlflow().get_experiment_by_name("meanwhile")) == (fault != "a kill")
    with reader(workspace.folder) as mlflow:
        assert_opens(mlflow, workspace.folder)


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
    experiment = client.get_experiment_by_name("harlab").experiment_id
    (copy,) = client.search_runs(
        [experiment], f"tags.former_id = '{parent.info.run_id}'", ViewType.ALL
    )
    assert copy.info.lifecycle_stage == "deleted"
    assert client.get_run(still_open).info.status == "RUNNING"
    assert client.get_experiment(own).artifact_location == place
