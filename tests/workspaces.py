"""Real workspaces, run once by real DVC on simulated recordings. Tests work on copies of them."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
import yaml
from filelock import FileLock

from harlab.datasets.simulated import write_mirror
from harlab.pipeline.workspace import create_workspace

# What each of these commits stored must open for good. A new release joins the end.
RELEASES = ["2159f8c", "f1380e1", "5062618", "d870cb0"]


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

    def stale(self, **options):
        """The stages whose own code, settings or data have changed."""
        assert self.repro("plan", **options) == ["plan"]
        return set(json.loads(self.run("dvc", "status", "--json", "dvc.yaml"))) - {"plan"}

    def edit(self, name, **changes):
        content = yaml.safe_load((self / name).read_text()) | changes
        (self / name).write_text(yaml.safe_dump(content, sort_keys=False))

    def mlflow(self):
        from mlflow import MlflowClient  # Seconds that most tests need not pay.

        uri = f"sqlite:///{self / 'mlruns/mlflow.db'}"
        return MlflowClient(uri, uri)

    def runs(self, client=None):
        client = client or self.mlflow()
        return client.search_runs([each.experiment_id for each in client.search_experiments()])


@pytest.fixture(scope="session")
def shared(tmp_path_factory, worker_id):
    """A folder that all workers see."""
    folder = tmp_path_factory.getbasetemp()
    return folder if worker_id == "master" else folder.parent


@pytest.fixture(scope="session")
def finished(shared):
    """Do not change it."""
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


@pytest.fixture(scope="session")
def code_of(shared, checkout):
    """The environment in which a command runs a release's own code."""

    def unpack(release):
        code = shared / f"code of {release}"
        with FileLock(f"{code}.lock"):
            if not code.exists():
                done = subprocess.run(
                    ["git", "archive", release], cwd=checkout, capture_output=True
                )
                if done.returncode:
                    give_up = pytest.fail if os.environ.get("CI") else pytest.skip
                    give_up(f"this copy lacks the history back to {release}")
                code.mkdir()
                subprocess.run(["tar", "-x"], cwd=code, input=done.stdout, check=True)
        env = {"PYTHONPATH": os.pathsep.join([str(code / "src"), os.environ["PYTHONPATH"]])}
        where = [sys.executable, "-c", "import harlab; print(harlab)"]
        assert str(code) in subprocess.check_output(where, env=os.environ | env, text=True)
        return env

    return unpack


@pytest.fixture(scope="session", params=RELEASES)
def release(request):
    return request.param


@pytest.fixture(scope="session")
def _released(shared, code_of, release):
    workspace = Workspace(shared / f"made by {release}", shared / f"mirror of {release}")
    moved, old = shared / f"moved from {release}", {"env": code_of(release)}
    with FileLock(f"{moved}.lock"):
        if not moved.exists():
            write_mirror(workspace.mirror, people=5, seconds=9)
            workspace.folder.mkdir()
            workspace.run("harlab", "init", ".", **old)
            workspace.edit("params.yaml", datasets=["wisdm"], seeds=[0], models=["naive_bayes"])
            workspace.repro(**old)
            sweep = ["model=hybrid,upright", "model.epochs=2", "model.batch_size=32"]
            workspace.run("harlab", "train", "-m", *sweep, **old)
            # No copy may lean on files at the place where they were written.
            workspace.folder.rename(moved)
    return Workspace(moved, workspace.mirror)


@pytest.fixture
def released(_released, tmp_path):
    """What a release left: a pipeline run, a sweep and an MLflow store, since moved."""
    return Workspace(shutil.copytree(_released.folder, tmp_path / "old work"), _released.mirror)


ONLY_LOOPBACK = ["unshare", "--map-root-user", "--net", "--pid", "--fork", "--mount-proc"]


def require_network_namespace():
    tools = shutil.which("unshare") and shutil.which("ip")
    if not tools or subprocess.run([*ONLY_LOOPBACK, "ip", "link", "set", "lo", "up"]).returncode:
        pytest.skip("this machine cannot make a network namespace")
