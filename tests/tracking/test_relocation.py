import json
import shutil
import sqlite3
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from mlflow.entities import Dataset, DatasetInput, LoggedModelOutput, Metric, ViewType
from workspaces import Workspace

from harlab.results import Result
from harlab.runtime import Graph
from harlab.storage import sha256_of
from harlab.tracking import database
from harlab.tracking.store import PIPELINE, URI_VARIABLE, comparison_page, log, register

# Version 1.1.0, which followed a move by copying each experiment and deleting the original.
COPYING_RELEASE = "d870cb0"
EXPORT = Path("data/export")
WINDOWS = np.random.default_rng(0).normal(size=(2, 150, 6)).astype(np.float32)


def assert_opens(mlflow, folder):
    """The winner answers as the exported file does, and every run's files lie in `folder`."""
    expected = Graph(folder / EXPORT / "model.onnx").predict(WINDOWS)
    for name in ("models:/harlab@winner", "models:/harlab/1"):
        # Loaded in place, MLflow would decode a `%20` in the folder's name once too often.
        with TemporaryDirectory() as scratch:
            model = mlflow.pyfunc.load_model(
                name, dst_path=scratch if "%20" in str(folder) else None
            )
            answer = model.predict(WINDOWS)["probabilities"]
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
    """All that a user sees of a store, but for the paths."""
    experiments = client.search_experiments(ViewType.ALL)
    runs = client.search_runs([each.experiment_id for each in experiments], "", ViewType.ALL)

    def of_run(run):
        info, data = run.info, run.data
        histories = {name: client.get_metric_history(info.run_id, name) for name in data.metrics}
        return (
            (info.status, info.start_time, info.end_time, info.lifecycle_stage, info.experiment_id),
            (data.params, data.tags),
            {k: sorted((p.step, p.value, p.timestamp) for p in v) for k, v in histories.items()},
        )

    model = client.get_registered_model("harlab")
    return {
        "experiments": {each.experiment_id: (each.name, each.tags) for each in experiments},
        "runs": {run.info.run_id: of_run(run) for run in runs},
        "model": (model.description, model.tags, model.aliases),
        "versions": {
            each.version: (each.description, each.tags, each.run_id, each.creation_timestamp)
            for each in client.search_model_versions()
        },
    }


def open_store():
    """What any command does first."""
    comparison_page(PIPELINE)


def dump(folder):
    with closing(sqlite3.connect(folder / "mlruns/mlflow.db")) as connection:
        return "\n".join(connection.iterdump())


def collect_garbage(folder):
    options = ["--backend-store-uri", "sqlite:///mlruns/mlflow.db"]
    env = {URI_VARIABLE: "sqlite:///mlruns/mlflow.db"}
    Workspace(folder, Path()).run("mlflow", "gc", *options, env=env)


def assert_whole_after_each_move(workspace, reader, monkeypatch):
    def bring_up_to_date():
        monkeypatch.chdir(workspace.folder)
        name = json.loads((EXPORT / "export.json").read_text())["model"]
        register(EXPORT, [Result.load(f"data/models/{name}")])

    bring_up_to_date()
    with reader(workspace.folder) as mlflow:
        annotate(mlflow.MlflowClient())
        before, start = contents(mlflow.MlflowClient()), workspace.folder.name
    for name in ("café's 100% #2", start):
        former = workspace.folder
        workspace.folder = former.rename(former.with_name(name))
        bring_up_to_date()
        with reader(workspace.folder) as mlflow:
            assert_opens(mlflow, workspace.folder)
            assert contents(mlflow.MlflowClient()) == before
            run = mlflow.MlflowClient().get_model_version_by_alias("harlab", "paper").run_id
            assert mlflow.artifacts.load_text(f"runs:/{run}/notes/mine.txt") == "My file."
        assert len(list((workspace / "mlruns").rglob("mine.txt"))) == 1
        assert not former.exists()


def test_a_store_keeps_its_ids_notes_and_versions_after_each_move(logged, reader, monkeypatch):
    assert_whole_after_each_move(logged, reader, monkeypatch)


def test_a_released_store_opens_whole_after_each_move(released, reader, monkeypatch):
    assert_whole_after_each_move(released, reader, monkeypatch)


def test_a_store_that_a_release_relocated_opens_whole_and_spares_its_original(
    unlogged, code_of, reader, tmp_path, monkeypatch
):
    script = """
from pathlib import Path
from tempfile import TemporaryDirectory
from harlab.results import Result
from harlab.tracking.store import register
register(Path("data/export"), [Result.load("data/models/net")])
"""
    result = unlogged / "data/models/net/result.json"  # As that release would have written it.
    stored = json.loads(result.read_text())
    result.write_text(json.dumps({k: v for k, v in stored.items() if k not in ("labels", "leak")}))
    unlogged.run(sys.executable, "-c", script, env=code_of(COPYING_RELEASE))
    copy = Workspace(shutil.copytree(unlogged.folder, tmp_path / "copy"), Path())
    copy.run(sys.executable, "-c", script, env=code_of(COPYING_RELEASE))
    assert "before a move" in dump(copy.folder)
    before = snapshot(unlogged.folder)
    assert_whole_after_each_move(copy, reader, monkeypatch)
    assert str(unlogged.folder) not in dump(copy.folder)
    collect_garbage(copy.folder)
    assert snapshot(unlogged.folder) == before
    with reader(copy.folder) as mlflow:
        assert_opens(mlflow, copy.folder)


@pytest.mark.parametrize("name", ["My%20Study", "why?"])
def test_a_store_stays_in_a_workspace_whose_name_reads_as_a_url(
    name, unlogged, winner, reader, tmp_path
):
    folder = unlogged.folder.rename(tmp_path / name)
    register(EXPORT, [winner()])
    assert list(tmp_path.iterdir()) == [folder]
    assert (folder / "mlruns/mlflow.db").exists()
    with reader(folder) as mlflow:
        assert_opens(mlflow, folder)
        assert mlflow.get_experiment("0").artifact_location == (folder / "mlruns/0").as_uri()


def test_gc_straight_after_a_copy_deletes_only_the_copys_files(logged, tmp_path):
    client, runs = logged.mlflow(), {run.info.run_name: run.info for run in logged.runs()}
    model = client.create_logged_model(runs["net"].experiment_id, "mine").model_id
    client.log_model_artifact(model, EXPORT / "export.json")
    client.delete_run(runs["net seed 0"].run_id)
    copy = Workspace(shutil.copytree(logged.folder, tmp_path / "copy"), Path())
    copy.mlflow().delete_logged_model(model)
    copy.mlflow().delete_experiment(runs["net"].experiment_id)
    before = snapshot(logged.folder)
    collect_garbage(copy.folder)
    assert snapshot(logged.folder) == before
    assert not snapshot(copy / "mlruns/artifacts")


def test_a_restored_run_opens_from_any_folder_again(logged, reader, tmp_path):
    run = logged.mlflow().get_model_version("harlab", "1").run_id
    logged.mlflow().delete_run(run)
    moved = logged.folder.rename(tmp_path / "moved")
    open_store()
    with reader(moved) as mlflow:
        mlflow.MlflowClient().restore_run(run)
        assert_opens(mlflow, moved)


def test_what_the_user_logged_beside_harlab_moves_too(logged, reader, monkeypatch):
    client, store = logged.mlflow(), logged / "mlruns"
    own, gone = (client.create_experiment(name, str(store / name)) for name in ("own", "gone"))
    run = client.create_run(own).info.run_id
    client.log_inputs(run, [DatasetInput(Dataset("mine", "digest", "local", "{}"))])
    model = client.create_logged_model(own, "net", run, {"a": "b"}, {"c": "d"})
    client.log_outputs(run, [LoggedModelOutput(model.model_id, 0)])
    client.log_model_artifact(model.model_id, EXPORT / "export.json")
    client.finalize_logged_model(model.model_id, "READY")
    client.create_registered_model("own")
    client.create_model_version("own", model.artifact_location, run, model_id=model.model_id)
    client.delete_experiment(gone)
    moved = logged.folder.rename(logged.folder.with_name("moved"))
    monkeypatch.chdir(moved)
    open_store()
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
            assert Path(mlflow.artifacts.download_artifacts(address), "export.json").exists()
        assert client.get_experiment_by_name("gone").lifecycle_stage == "deleted"


def test_a_relocation_that_is_cut_short_changes_nothing(logged, reader, tmp_path, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    before, moved = dump(logged.folder), logged.folder.rename(tmp_path / "moved")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(database, "_protect_from_gc", interrupt)
        open_store()
    assert dump(moved) == before
    open_store()
    with reader(moved) as mlflow:
        assert_opens(mlflow, moved)


@pytest.mark.parametrize("file", ["mlruns/mlflow.db", "beside.db"])
def test_a_copy_neither_writes_into_its_original_nor_needs_it(
    file, logged, winner, rerun, reader, tmp_path, monkeypatch
):
    copy, before = shutil.copytree(logged.folder, tmp_path / "copy"), snapshot(logged.folder)
    shutil.rmtree(next((copy / "mlruns").rglob("MLmodel")).parent)  # It is fetched.
    monkeypatch.chdir(copy)
    Path("mlruns/mlflow.db").rename(file)
    monkeypatch.setenv(URI_VARIABLE, f"sqlite:///{file}")
    rerun()
    register(EXPORT, [replace(winner(), key="another")])
    assert snapshot(logged.folder) == before
    shutil.rmtree(logged.folder)
    with reader(f"sqlite:///{copy / file}") as mlflow:
        assert_opens(mlflow, copy)


def test_a_database_elsewhere_follows_a_move_but_not_a_copy(logged, reader, tmp_path, monkeypatch):
    address = f"sqlite:///{(logged / 'mlruns/mlflow.db').rename(tmp_path / 'outside.db')}"
    monkeypatch.setenv(URI_VARIABLE, address)
    monkeypatch.chdir(shutil.copytree(logged.folder, tmp_path / "copy"))
    open_store()
    with reader(address) as mlflow:
        assert_opens(mlflow, logged.folder)
    moved = logged.folder.rename(tmp_path / "moved")
    monkeypatch.chdir(moved)
    open_store()
    with reader(address) as mlflow:
        assert_opens(mlflow, moved)


def test_a_move_keeps_the_users_own_places_and_forgets_no_interrupted_run(logged, winner, tmp_path):
    client, place = logged.mlflow(), (tmp_path / "big disk/artifacts").as_uri()
    done = logged.runs()[0]
    own = client.create_experiment("mine", place)
    still_open = client.create_run(own, tags={"level": "model"}).info.run_id
    parent = client.create_run(done.info.experiment_id, tags=done.data.tags | {"level": "model"})
    logged.folder = logged.folder.rename(tmp_path / "moved")
    log(winner(), PIPELINE)
    client = logged.mlflow()
    assert client.get_run(parent.info.run_id).info.lifecycle_stage == "deleted"
    assert client.get_run(still_open).info.status == "RUNNING"
    assert client.get_experiment(own).artifact_location == place
