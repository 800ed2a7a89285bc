import hashlib
import os
import resource
import signal
import socket
import subprocess
import sys
import threading
import time
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
import yaml

from harlab.errors import HarlabError
from harlab.experiments import cache
from harlab.results import Result
from harlab.storage import read_json, sha256_of
from harlab.tracking.runs import RunWriter
from harlab.tracking.store import PIPELINE, log

# A model that stalls on seed 1 while the file `hold` exists.
STALLING = """
import pathlib, time
from harlab.training.classic import ClassicLearner

class Stalling(ClassicLearner):
    def fit(self, fold, seed, trainer):
        while seed == 1 and pathlib.Path("hold").exists():
            time.sleep(0.05)
        return super().fit(fold, seed, trainer)
"""


def kill_when(process, condition):
    while not condition():
        assert process.poll() is None, process.communicate()
        time.sleep(0.01)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()


def digests(workspace, folder):
    return {path.name: sha256_of(path) for path in (workspace / folder).iterdir()}


@pytest.mark.slow
def test_a_kill_during_a_download(empty_workspace, small_mirror):
    reached, release = threading.Event(), threading.Event()

    class Stalls(SimpleHTTPRequestHandler):
        def __init__(self, *arguments):
            super().__init__(*arguments, directory=small_mirror)

        def copyfile(self, source, output):
            if self.path.endswith(".zip") and not reached.is_set():
                output.write(source.read(50_000))
                reached.set()
                release.wait()
            else:
                super().copyfile(source, output)

    with ThreadingHTTPServer(("127.0.0.1", 0), Stalls) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        empty_workspace.mirror = f"http://127.0.0.1:{server.server_port}"
        process = empty_workspace.start("dvc", "repro", "download@uci_har", start_new_session=True)
        kill_when(process, reached.is_set)
        release.set()
        assert not (empty_workspace / "data/raw/uci_har").exists()
        assert empty_workspace.repro("download@uci_har") == ["plan", "download@uci_har"]
        server.shutdown()
    assert [path.name for path in (empty_workspace / "data/raw").iterdir()] == ["uci_har"]
    assert digests(empty_workspace, "data/raw/uci_har")["hapt.zip"] == sha256_of(
        small_mirror / "hapt.zip"
    )


@pytest.mark.slow
def test_a_kill_and_then_a_full_disk_during_preparation(workspace, finished):
    process = workspace.start("dvc", "repro", "-fs", "resample@wisdm", start_new_session=True)
    kill_when(process, (workspace / "data/resampled/.partial-wisdm").exists)
    assert not (workspace / "data/resampled/wisdm").exists()

    def fill_disk():  # Past this size a write fails, as on a full disk.
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    for stage in (["resample", "wisdm"], ["augment"]):
        command = ["python", "-m", f"harlab.stages.{stage[0]}", *stage[1:]]
        errors = workspace.run(*command, fails=True, preexec_fn=fill_disk)
        assert errors.startswith("harlab: ")
        assert errors.count("\n") == 1
    assert digests(workspace, "data/copies") == digests(finished, "data/copies")
    assert workspace.repro("--no-run-cache") == ["plan"]
    assert digests(workspace, "data/resampled/wisdm") == digests(finished, "data/resampled/wisdm")


@pytest.mark.slow
def test_a_kill_during_training_leaves_no_part_of_a_model(workspace, finished):
    (workspace / "stalling.py").write_text(STALLING)
    (workspace / "hold").touch()
    workspace.edit("conf/model/logistic_regression.yaml", _target_="stalling.Stalling")
    process = workspace.start("dvc", "repro", "train@logistic_regression", start_new_session=True)
    kill_when(
        process, (workspace / "data/fits/.partial-logistic_regression/seed_0/fit.json").exists
    )
    assert not (workspace / "data/fits/logistic_regression").exists()
    (workspace / "hold").unlink()
    ran = workspace.repro("package@logistic_regression")
    assert ran == ["plan", "train@logistic_regression", "package@logistic_regression"]
    resumed, undisturbed = (
        Result.load(each / "data/models/logistic_regression") for each in (workspace, finished)
    )
    assert resumed.all_test_predictions().equals(undisturbed.all_test_predictions())
    workspace.run("harlab", "track")
    assert [run.info.status for run in workspace.runs()] == ["FINISHED"] * 9


@pytest.mark.slow
def test_truncated_outputs_and_cache_files_are_made_again(workspace, finished):
    for name in ("data/raw/uci_har/hapt.zip", "data/copies/copies.npy"):
        md5 = hashlib.md5((workspace / name).read_bytes()).hexdigest()
        for path in (workspace / name, workspace / f".dvc/cache/files/md5/{md5[:2]}/{md5[2:]}"):
            path.chmod(0o644)
            os.truncate(path, 1000)
    assert sorted(workspace.repro()) == ["augment", "download@uci_har", "plan"]
    for folder in ("data/raw/uci_har", "data/copies"):
        assert digests(workspace, folder) == digests(finished, folder)


def test_a_truncated_file_in_the_sweep_cache_is_built_again(tmp_path):
    builds = []

    def build(folder):
        builds.append((folder / "file").write_text("whole"))

    for _ in range(2):
        cache.ensure(tmp_path / "entry", build)
    os.truncate(tmp_path / "entry/file", 2)
    assert (cache.ensure(tmp_path / "entry", build) / "file").read_text() == "whole"
    assert len(builds) == 2


def test_an_interrupted_log_leaves_no_open_or_double_run(finished, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = Result.load(finished / "data/models/naive_bayes")
    finish, finished_runs = RunWriter._finish, []

    def finish_only_one(*arguments):
        if finished_runs:
            raise KeyboardInterrupt
        finished_runs.append(finish(*arguments))

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(RunWriter, "_finish", finish_only_one)
        log(result, PIPELINE)
    here = type(finished)(tmp_path, finished.mirror)
    assert [run.info.status for run in here.runs()].count("RUNNING") == 2
    for _ in range(2):
        log(result, PIPELINE)
    assert [run.info.status for run in here.runs()] == ["FINISHED"] * 3


@pytest.mark.slow
def test_a_dead_tracking_server_costs_no_result(workspace):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        env = {"MLFLOW_TRACKING_URI": f"http://127.0.0.1:{deaf.getsockname()[1]}"}
        output = workspace.run("harlab", "train", "model=naive_bayes", "seeds=[3]", env=env)
    assert (workspace / output.splitlines()[-1].split(": ")[1]).exists()
    assert len(workspace.runs()) == 6
    assert "all 3 results" in workspace.run("harlab", "track")
    assert len(workspace.runs()) == 8


def test_a_newer_format_is_refused(tmp_path):
    (tmp_path / "result.json").write_text('{"format_version": 99}')
    with pytest.raises(HarlabError, match="upgrade harlab"):
        read_json(tmp_path / "result.json")


def test_no_stored_file_is_a_pickle(finished):
    files = [path for folder in ("data", "mlruns") for path in (finished / folder).rglob("*.*")]
    assert not [path for path in files if path.is_file() and path.read_bytes()[:1] == b"\x80"]
    assert not {".pkl", ".pt", ".ckpt", ".joblib"} & {path.suffix for path in files}


def test_telemetry_is_off_by_each_librarys_own_account(empty_workspace):
    switches = ("DVC_", "MLFLOW_", "ORT_", "RAY_", "CI", "PYTEST")
    env = {key: value for key, value in os.environ.items() if not key.startswith(switches)}
    script = """
from dvc import analytics
assert not analytics.is_enabled()  # By the workspace's config, as `dvc` imports no harlab.
import harlab, os
from mlflow.telemetry.utils import is_telemetry_disabled
assert is_telemetry_disabled()
assert (os.environ["ORT_DISABLE_TELEMETRY"], os.environ["RAY_USAGE_STATS_ENABLED"]) == ("1", "0")
"""
    subprocess.run([sys.executable, "-c", script], cwd=empty_workspace.folder, env=env, check=True)


def test_any_name_of_a_class_is_drawn_and_logged_and_every_fold_is_run(workspace, checkout):
    classes = {"pay_$1_$2": ["sitting", "standing"], "moving": ["walking"], "never": ["rowing"]}
    others = ["jogging", "upstairs", "downstairs"]
    task = {"name": "odd", "classes": classes, "ignore": others}
    (workspace / "conf/task/odd.yaml").write_text(yaml.safe_dump(task, sort_keys=False))
    usual = yaml.safe_load((checkout / "params.yaml").read_text())["seeds"]
    choices = {"datasets": ["wisdm"], "models": ["naive_bayes"], "split": "leave_one_subject_out"}
    workspace.edit("params.yaml", task="odd", seeds=usual, **choices)
    assert workspace.repro()[-1] == "track"
    page = (workspace / "reports/README.md").read_text()
    assert "Protocol `leave_one_subject_out`, 5 folds: 5 of 5 people were tested (wisdm/1," in page
    assert r"pay_\$1_\$2" in page and "no windows |" in page
