import os
import shutil
import signal
from pathlib import Path

import pytest
from hypothesis import settings

import harlab  # noqa: F401  Switches telemetry off before a test imports a library.

pytest_plugins = ["known_model", "workspaces", "checkouts", "phone_files"]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40)
settings.load_profile("seeded")

CHECKOUT = Path(__file__).parents[1]
_SLOW_FIXTURES = {"code_of", "ran"}
_REAL_MIRROR = os.environ.get("HARLAB_MIRROR")
if _REAL_MIRROR and "://" not in _REAL_MIRROR:
    _REAL_MIRROR = str(Path(_REAL_MIRROR).resolve())
# Tests run side by side, and none may write to the user's own server.
os.environ["OMP_NUM_THREADS"] = "1"
os.environ.pop("MLFLOW_TRACKING_URI", None)
os.environ.pop("MLFLOW_REGISTRY_URI", None)
_STARTUP = [str(CHECKOUT / "tests/startup"), os.environ.get("PYTHONPATH")]
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, _STARTUP))
# A background job or nohup ignores these, and so would the commands that tests send them to.
# A handler is not inherited.
for _signal in signal.Signals:
    if _signal.name in ("SIGINT", "SIGHUP") and signal.getsignal(_signal) == signal.SIG_IGN:
        signal.signal(_signal, lambda *_: None)


@pytest.hookimpl(tryfirst=True)  # Before `-m` selects.
def pytest_collection_modifyitems(items):
    for item in items:
        if item.get_closest_marker("real_data") or _SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)
        # One worker takes all that share a slow fixture, or the others would idle while it is made.
        for fixture in sorted(_SLOW_FIXTURES.intersection(item.fixturenames)):
            item.add_marker(pytest.mark.xdist_group(fixture))


@pytest.fixture(scope="session")
def checkout():
    return CHECKOUT


@pytest.fixture(scope="session")
def real_mirror():
    if not _REAL_MIRROR:
        pytest.skip("HARLAB_MIRROR is not set")
    return _REAL_MIRROR


@pytest.fixture(scope="session")
def small_mirror(tmp_path_factory):
    """Five simulated people in each data set."""
    from harlab.datasets.simulated import write_mirror

    folder = tmp_path_factory.mktemp("mirror")
    write_mirror(folder, people=5, seconds=9)
    return folder


@pytest.fixture(scope="session")
def _cached_workspace(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workspace")
    shutil.copytree(CHECKOUT / "conf", folder / "conf")
    shutil.copy(CHECKOUT / "params.yaml", folder)
    return folder


@pytest.fixture
def in_workspace(_cached_workspace, small_mirror, monkeypatch):
    """Work in a folder with the real configs, whose cache of simulated data all tests share."""
    monkeypatch.chdir(_cached_workspace)
    monkeypatch.setenv("HARLAB_MIRROR", str(small_mirror))
    return _cached_workspace
