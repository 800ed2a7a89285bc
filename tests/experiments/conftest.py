import shutil
from pathlib import Path

import pytest


@pytest.fixture
def here(empty_workspace, monkeypatch):
    """The working directory: a new workspace, with simulated archives as its mirror."""
    monkeypatch.chdir(empty_workspace.folder)
    monkeypatch.setenv("HARLAB_MIRROR", str(empty_workspace.mirror))
    return empty_workspace


@pytest.fixture
def add_dataset(tmp_path, monkeypatch, checkout):
    """Work beside the real configs, without MLflow. It declares a folder to be a data set."""
    shutil.copytree(checkout / "conf", tmp_path / "conf")
    shutil.copy(checkout / "params.yaml", tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("harlab.tracking.store.log", lambda *_: None)

    def add(name):
        reader = "{pattern: '{person}/{activity}.csv'}"
        config = f"{name}: {{source: {{folder: {name}}}, reader: {reader}}}"
        Path(f"conf/dataset/{name}.yaml").write_text(config)

    return add
