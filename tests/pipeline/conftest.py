"""A real workspace, run once by real DVC on simulated recordings. Tests work on copies of it."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
import yaml
from filelock import FileLock
from mlflow import MlflowClient

from harlab.workspace.create import create_workspace
from harlab.workspace.simulated import write_mirror


@dataclass
class Workspace:
    folder: Path
    mirror: Path

    def __truediv__(self, name):
        return self.folder / name

    def start(self, *command, env=None, **options):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        env = os.environ | {"PATH": path, "HARLAB_MIRROR": str(self.mirror)} | (env or {})
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen(command, cwd=self.folder, env=env, **pipes, **options)

    def run(self, *command, fails=False, **options):
        """The command's output, or its errors if it is meant to fail."""
        process = self.start(*command, **options)
        output, errors = process.communicate()
        assert bool(process.returncode) == fails, output + errors
        return errors if fails else output

    def repro(self, *arguments, **options):
        """The stages that ran."""
        lines = self.run("dvc", "repro", *arguments, **options).splitlines()
        return [line.split("'")[1] for line in lines if line.startswith("Running stage")]

    def edit(self, name, **changes):
        content = yaml.safe_load((self / name).read_text()) | changes
        (self / name).write_text(yaml.safe_dump(content, sort_keys=False))

    def mlflow(self):
        uri = f"sqlite:///{self / 'mlruns/mlflow.db'}"
        return MlflowClient(uri, uri)

    def runs(self, client=None):
        client = client or self.mlflow()
        return client.search_runs([each.experiment_id for each in client.search_experiments()])


@pytest.fixture(scope="session")
def finished(tmp_path_factory, worker_id):
    """Do not change it."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared if worker_id == "master" else shared.parent
    workspace = Workspace(shared / "a finished workspace", shared / "pipeline mirror")
    with FileLock(shared / "finished.lock"):
        if not (workspace / "mlruns/receipt.json").exists():
            write_mirror(workspace.mirror, people=5, seconds=9)
            create_workspace(workspace.folder)
            models = ["naive_bayes", "logistic_regression"]
            workspace.edit(
                "params.yaml", datasets=["wisdm", "uci_har"], seeds=[0, 1], models=models
            )
            workspace.repro()
            workspace.run("git", "add", ".")
            workspace.run("git", "commit", "--no-gpg-sign", "-m", "Run")
    return workspace


@pytest.fixture
def workspace(finished, tmp_path):
    return Workspace(shutil.copytree(finished.folder, tmp_path / "work space"), finished.mirror)


@pytest.fixture
def empty_workspace(tmp_path, small_mirror):
    create_workspace(tmp_path / "new")
    return Workspace(tmp_path / "new", small_mirror)
