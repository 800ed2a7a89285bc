"""`dvc exp`, with real DVC."""

import csv
import json
import os

import pytest

from harlab.storage import sha256_of

NEIGHBOURS = "conf/model/knn.yaml:estimator.n_neighbors"
CLASSIC = "src/harlab/training/classic.py"
ANSWER = "return probabilities\n"


def shown(work):
    rows = list(csv.DictReader(work.run("dvc", "exp", "show", "--csv").splitlines()))
    return {row["Experiment"] or row["rev"]: row for row in rows}


def parents(work, experiment):
    runs = (run for run in work.runs() if run.data.tags["level"] == "model")
    return [
        run for run in runs if experiment in json.loads(run.data.tags.get("dvc_experiments", "[]"))
    ]


def test_each_queued_experiment_runs_its_own_code_and_settings(work):
    queue = ["dvc", "exp", "run", "--queue", "-S", "models=[knn]", "-n"]
    winner = sha256_of(work / "data/export/model.onnx")
    work.run(*queue, "k=3", "-S", f"{NEIGHBOURS}=3")
    work.replace(CLASSIC, ANSWER, "return 1 - probabilities\n")  # It picks the least likely class.
    work.replace("src/harlab/export/parity.py", "LABEL_AGREEMENT = 0.999", "LABEL_AGREEMENT = 0")
    work.run(*queue, "contrary", "-S", f"{NEIGHBOURS}=7")
    work.append("src/harlab/__init__.py", "raise SystemExit('the checkout ran')\n")
    work.run("dvc", "exp", "run", "--run-all", "--jobs", "2")
    rows = shown(work)
    assert float(rows["k=3"]["accuracy_mean"]) > 0.5 > float(rows["contrary"]["accuracy_mean"])
    for name, neighbours in (("k=3", "3"), ("contrary", "7")):
        assert rows[name]["train.knn.model.estimator.n_neighbors"] == neighbours
        (run,) = parents(work, name)
        assert run.info.run_name == f"knn (simulated) @ {name}"
        assert run.data.params["model.estimator.n_neighbors"] == neighbours
        assert run.data.metrics["accuracy"] == pytest.approx(
            float(rows[name]["accuracy_mean"]), abs=1e-5
        )
        assert work.mlflow().list_artifacts(run.info.run_id)
    assert work.mlflow().get_model_version_by_alias("harlab", "winner").tags["sha256"] == winner


@pytest.mark.slow
def test_a_temporary_experiment_keeps_its_runs_and_wins_once_applied(workspace):
    setting = "conf/model/logistic_regression.yaml:estimator.C=0.01"
    env = {"HARLAB_MIRROR": os.path.relpath(workspace.mirror, workspace.folder)}
    address = "conf/dataset/wisdm.yaml:wisdm.source.url=elsewhere"  # So that the mirror is read.
    workspace.run(
        "dvc", "exp", "run", "--temp", "-n", "small", "-S", setting, "-S", address, env=env
    )
    runs = {run.info.run_name: run for run in parents(workspace, "small")}
    run = runs.pop("logistic_regression (simulated) @ small")
    assert list(runs) == ["naive_bayes (simulated)"]
    assert run.data.params["model.estimator.C"] == "0.01"
    assert len(workspace.mlflow().search_model_versions()) == 1
    workspace.run("dvc", "exp", "apply", "small")
    assert workspace.repro() == ["plan", "track"]
    assert len(workspace.runs()) == 3 * 3
    version = workspace.mlflow().get_model_version_by_alias("harlab", "winner")
    assert version.tags["sha256"] == sha256_of(workspace / "data/export/model.onnx")


def test_the_table_starts_with_the_headlines_and_has_each_setting(finished):
    row = shown(finished)["workspace"]
    assert list(row)[5:7] == ["winner", "accuracy_mean"]
    assert (row["budget"], row["window.samples"]) == ("quick", "150")
    assert not finished.start("dvc", "params", "diff").communicate()[1]
