"""Workspaces with results that are written here, so that no test has to train."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import chdir, contextmanager
from pathlib import Path
from urllib.parse import quote

import onnx
import pandas as pd
import pytest
from workspaces import Workspace

from harlab.paths import SHIPPED_FOLDER
from harlab.results import Result
from harlab.storage import write_json
from harlab.tracking.server import free_port, is_listening
from harlab.tracking.store import register

EXPORT, WINNER = Path("data/export"), Path("data/models/net")


def write_winner(workspace):
    """A result of two folds, with one error in the first and two in the second, and its export."""
    folder = workspace / WINNER
    for seed, predicted in enumerate([[0, 0, 1, 0], [0, 1, 1, 0]]):
        curves = [{"epoch": 1, "train_loss": 0.9}, {"epoch": 2, "train_loss": 0.4}]
        fit = {"fit_seconds": 2, "parameters": 7, "curves": curves}
        write_json(folder / f"seed_{seed}/fit.json", fit)
        rows = pd.DataFrame({"person": f"p{seed}", "target": [0, 0, 1, 1], "predicted": predicted})
        table = pd.concat([rows.assign(condition=each) for each in ("test", "validation")])
        table.to_parquet(folder / f"seed_{seed}/predictions.parquet", index=False)
    config = {"choices": {"model": "net"}, "dataset": {"d": {}}, "window": {"seconds": 3}}
    about = ["sedentary", "light"], False, False, "", "", "abc", {"d": "0" * 64}, config
    result = Result(folder, "net", "key", [0, 1], *about, libraries={"scikit-learn": "1.9.1"})
    result.save()
    record = {"model": "net", "git_commit": "abc", "simulated": False, "leaky": False}
    write_json(workspace / EXPORT / "export.json", record)
    for copy in (result.model_file, workspace / EXPORT / "model.onnx"):
        shutil.copyfile(SHIPPED_FOLDER / "model.onnx", copy)


@pytest.fixture
def unlogged(tmp_path, monkeypatch):
    """The working directory: a workspace with a result and its export, but no store."""
    write_winner(tmp_path / "new")
    monkeypatch.chdir(tmp_path / "new")
    return Workspace(tmp_path / "new", Path())


@pytest.fixture(scope="session")
def _logged(tmp_path_factory):
    write_winner(folder := tmp_path_factory.mktemp("logged"))
    with chdir(folder):
        register(EXPORT, [Result.load(WINNER)])
    return folder


@pytest.fixture
def logged(_logged, tmp_path, monkeypatch):
    """The working directory: a workspace whose result is logged, and whose export is registered."""
    monkeypatch.chdir(shutil.copytree(_logged, tmp_path / "work space"))
    register(EXPORT, [Result.load(WINNER)])
    return Workspace(tmp_path / "work space", Path())


@pytest.fixture
def winner():
    """The exported result of the working directory."""
    return lambda: Result.load(WINNER)


@pytest.fixture
def rerun(winner):
    """Give the winner other bytes under the same key, as a later commit does."""

    def change():
        graph = onnx.load(EXPORT / "model.onnx")
        graph.doc_string += "again"
        for file in (EXPORT / "model.onnx", winner().model_file):
            onnx.save(graph, file)

    return change


@pytest.fixture
def reader(tmp_path, monkeypatch):
    """MLflow as another program uses it: given a store's address, and from another folder."""

    @contextmanager
    def read(store):
        import mlflow

        uri = store if isinstance(store, str) else f"sqlite:///{quote(str(store))}/mlruns/mlflow.db"
        with monkeypatch.context() as patch:
            patch.chdir(tmp_path)
            patch.setenv("MLFLOW_TRACKING_URI", uri)
            # MLflow remembers a run's folder by its id, and another program would not.
            patch.setattr("mlflow.tracking._tracking_service.utils._artifact_repos_cache", {})
            yield mlflow

    return read


@pytest.fixture
def mlflow_command(tmp_path):
    """Start one of MLflow's servers, and return its address."""
    started = []

    def start(*arguments, **env):
        port = free_port()
        env["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        process = subprocess.Popen(
            [sys.executable, "-m", "mlflow", *arguments, "--port", str(port), "--workers", "1"],
            cwd=tmp_path,
            env=os.environ | env | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"},
            start_new_session=True,
        )
        started.append(process)
        deadline = time.monotonic() + 180
        while not is_listening(port):
            assert process.poll() is None and time.monotonic() < deadline
            time.sleep(0.2)
        return f"http://127.0.0.1:{port}"

    yield start
    for process in started:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
