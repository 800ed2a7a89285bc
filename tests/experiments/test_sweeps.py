import secrets
import shutil
from pathlib import Path

import pandas as pd
import pytest
from mlflow import MlflowClient
from preparing import learner_of, prepare
from workspaces import ONLY_LOOPBACK, require_network_namespace

from harlab.conventions import CHANNELS
from harlab.datasets.simulated import write_mirror
from harlab.errors import HarlabError
from harlab.experiments.preparation import Preparation
from harlab.experiments.sweep import Sweep
from harlab.pipeline.compose import compose
from harlab.results import Result
from harlab.windows.window_set import Problem


@pytest.mark.parametrize(
    ("override", "rebuilt"),
    [
        ("model.epochs=1", []),
        ("features=wisdm43", ["features"]),
        ("split.shuffle_seed=1", ["splits"]),
        ("augment.max_degrees=5", ["copies", "features"]),
        ("window.seconds=2", ["windows", "splits", "copies", "features"]),
        ("window.rate=25", ["resampled", "windows", "splits", "copies", "features"]),
        (
            "dataset.motionsense.reader.with_gravity=false",
            ["resampled", "windows", "splits", "copies", "features"],
        ),
    ],
)
def test_an_override_rebuilds_what_it_affects_and_no_more(in_workspace, override, rebuilt):
    default, changed = (
        vars(prepare(compose(each), with_features=True)) for each in ([], [override])
    )
    assert [name for name in default if default[name] != changed[name]] == rebuilt


def test_a_sweep_uses_the_pipelines_archive_unless_a_mirror_has_another(
    workspace, monkeypatch, tmp_path
):
    monkeypatch.chdir(workspace.folder)
    write_mirror(tmp_path / "other", people=4, seconds=5)

    def archive(mirror):
        monkeypatch.setenv("HARLAB_MIRROR", str(mirror))
        return Preparation(compose()).archive("uci_har")

    assert archive("nowhere") == archive(workspace.mirror) == Path("data/raw/uci_har/hapt.zip")
    assert archive(tmp_path / "other").read_bytes() == (tmp_path / "other/hapt.zip").read_bytes()
    Path("data/raw/uci_har/hapt.zip").write_bytes(b"damaged")
    assert archive(workspace.mirror).read_bytes() == (workspace.mirror / "hapt.zip").read_bytes()


def test_an_experiments_file_can_be_a_sweep_that_overrides_narrow(empty_workspace, monkeypatch):
    monkeypatch.chdir(empty_workspace.folder)
    recipes = Sweep.plan(["experiment=recipes", "model=plain_cnn,resnet"], multirun=True)
    assert recipes.jobs[:2] == ["plain_cnn +recipe=published", "resnet +recipe=published"]
    problem = Problem("met", ["light", "moderate"], list(CHANNELS), 50, 150, 75)
    networks = [learner_of(each).build(problem) for each in recipes.configs()]
    in_gravity = [hasattr(getattr(each, "frame", None), "signals") for each in networks]
    assert in_gravity == [False] * 4 + [True] * 2
    starts = Sweep.plan(["experiment=starts"], multirun=False)
    assert [each.model["start"] for each in starts.configs()] == [0, 1, 2] * 2


def test_a_bad_job_stops_the_sweep_before_any_starts(in_workspace):
    with pytest.raises(HarlabError, match="no model/kmm"):
        Sweep.plan(["model=knn,kmm"], multirun=True)
    with pytest.raises(HarlabError, match="add -m"):
        Sweep.plan(["model=knn,svm"], multirun=False)
    assert not Path("sweeps").exists()


@pytest.mark.slow
def test_a_parallel_sweep_loses_no_run_and_leaves_the_pipeline_alone(workspace):
    sweep = ["model=naive_bayes,knn", "window.seconds=2,4,60", "seeds=[0]"]
    launcher = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=2"]
    errors = workspace.run("harlab", "train", "-m", *sweep, *launcher, fails=True)
    assert "knn window.seconds=60: wisdm gives no window of 60 s" in errors
    (folder,) = (workspace / "sweeps").iterdir()
    names = [f"{model} window.seconds={s}" for model in ("knn", "naive_bayes") for s in (2, 4)]
    assert sorted(pd.read_csv(folder / "comparison.csv")["model"]) == names
    short, long = (len(Result.load(folder / job).predictions(0)) for job in "01")
    assert short > 2 * long
    assert len(list((workspace / ".harlab/window").glob("*/windows.npy"))) == 2
    grouped = [run for run in workspace.runs() if run.data.tags["group"] == folder.name]
    assert [run.info.status for run in grouped] == ["FINISHED"] * 8
    assert len({run.info.experiment_id for run in grouped}) == 1
    assert workspace.run("git", "status", "--porcelain") == ""


# Everything that this starts ends with its process namespace.
CLUSTER = """
set -e
ip link set lo up
mlflow server --backend-store-uri "sqlite:///$PWD/server.db" --workers 1 > server.log 2>&1 &
ray start --head --num-cpus 2 --node-ip-address 127.0.0.1 --port 6379 --include-dashboard false \\
    --disable-usage-stats --object-store-memory 100000000
timeout 120 bash -c 'until (: > /dev/tcp/127.0.0.1/5000) 2> /dev/null; do sleep 0.2; done'
export MLFLOW_TRACKING_URI=http://127.0.0.1:5000
timeout 240 harlab train -m model=naive_bayes,logistic_regression 'seeds=[0]' \\
    hydra/launcher=ray_cluster hydra.launcher.ray.init.address=127.0.0.1:6379
"""


@pytest.mark.slow
def test_a_sweep_on_a_ray_cluster_lands_on_a_real_mlflow_server(empty_workspace):
    pytest.importorskip("hydra_plugins.hydra_ray_launcher")
    require_network_namespace()
    env = {
        "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
        "RAY_AUTH_TOKEN": secrets.token_hex(),
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # Or Ray looks for a route to the outside.
    }
    output = empty_workspace.run(*ONLY_LOOPBACK, "bash", "-c", CLUSTER, env=env)
    assert "Ray Launcher is launching 2 jobs" in output
    assert "| logistic_regression" in output
    runs = empty_workspace.runs(MlflowClient(f"sqlite:///{empty_workspace / 'server.db'}"))
    assert [run.info.status for run in runs] == ["FINISHED"] * 4
    assert not (empty_workspace / "mlruns/mlflow.db").exists()


# The namespace gets an outward address and a route, which lead nowhere.
ON_ONE_MACHINE = """
set -e
ip link set lo up
ip link add out type veth peer name other
ip address add 192.0.2.1/24 dev out
ip link set out up && ip link set other up
ip route add default dev out
export RAY_ADDRESS=local  # Or Ray joins the last cluster that this machine had.
timeout 240 harlab train model=where 'dataset=[wisdm]' 'seeds=[0]' hydra/launcher=ray
"""
WHERE = """
def estimator():
    import pathlib, ray, sklearn.naive_bayes

    pathlib.Path("address.txt").write_text(ray.get_runtime_context().gcs_address)
    return sklearn.naive_bayes.GaussianNB()
"""


@pytest.mark.slow
def test_ray_on_one_machine_stays_on_loopback(empty_workspace):
    pytest.importorskip("hydra_plugins.hydra_ray_launcher")
    require_network_namespace()
    (empty_workspace / "where.py").write_text(WHERE)
    shutil.copy(empty_workspace / "conf/model/knn.yaml", empty_workspace / "conf/model/where.yaml")
    empty_workspace.edit("conf/model/where.yaml", estimator={"_target_": "where.estimator"})
    empty_workspace.run(*ONLY_LOOPBACK, "bash", "-c", ON_ONE_MACHINE)
    assert (empty_workspace / "address.txt").read_text().startswith("127.0.0.1:")
