import json
import shutil
from dataclasses import replace

import nbclient
import nbformat
import numpy as np
import pandas as pd
import pytest

from harlab.cli import main
from harlab.errors import HarlabError
from harlab.evaluation.scores import METRICS
from harlab.folders import content_digest
from harlab.paths import EVALUATION, MODELS, REPORTS, WINNER
from harlab.pipeline.workspace import create_workspace
from harlab.results import Result
from harlab.stages import evaluate, report
from harlab.stages.entry import section
from harlab.storage import read_json, sha256_of


def test_the_reports_have_their_public_form(finished):
    splits, runs, board = (
        pd.read_csv(finished / f"reports/{n}.csv") for n in ("splits", "runs", "leaderboard")
    )
    assert list(splits) == ["seed", "dataset", "subject", "role"]
    assert len(splits) == 2 * 10
    assert list(runs)[:9] == ["model", "seed", *METRICS]
    assert board["model"][0] == runs.groupby("model")["val_macro_f1"].mean().idxmax()
    spread = runs.groupby("model")["accuracy"].std()[board["model"]]
    np.testing.assert_allclose(board["accuracy_std"], spread, atol=1e-5)
    assert board["onnx_parity"].all()
    export = read_json(finished / "reports/export.json")
    assert (export["model"], export["sha256"]) == (
        board["model"][0],
        sha256_of(finished / "data/export/model.onnx"),
    )
    provenance = read_json(finished / "data/export/metadata.json")["provenance"]
    everyone = splits.astype(str).groupby("dataset")["subject"].agg(lambda each: sorted({*each}))
    assert {
        name: each["people"] for name, each in provenance["datasets"].items()
    } == everyone.to_dict()
    assert provenance["cross_validated"]["accuracy"] == pytest.approx(
        board["accuracy_mean"][0], 1e-5
    )
    assert "simulated recordings" in (finished / "reports/README.md").read_text()


def test_mlflow_has_a_parent_for_each_model_and_the_winner_registered(finished):
    runs = {run.info.run_name: run for run in finished.runs()}
    assert len(runs) == 2 * 3
    parent, child = runs["naive_bayes (simulated)"], runs["naive_bayes (simulated) seed 1"]
    assert child.data.tags["mlflow.parentRunId"] == parent.info.run_id
    board = pd.read_csv(finished / "reports/leaderboard.csv", index_col="model")
    for name in ("accuracy_mean", "accuracy_std"):
        assert parent.data.metrics[name] == pytest.approx(board[name]["naive_bayes"], abs=1e-5)
    assert (child.data.params["seed"], child.data.params["window.seconds"]) == ("1", "3.0")
    assert child.data.tags["data_hash.uci_har"] == sha256_of(finished.mirror / "hapt.zip")
    assert (
        child.data.tags["mlflow.source.git.commit"]
        == finished.run("git", "rev-parse", "HEAD~").strip()
    )
    client = finished.mlflow()
    assert "confusion_matrix.png" in [
        each.path for each in client.list_artifacts(child.info.run_id)
    ]
    version = client.get_model_version_by_alias("harlab", "winner")
    assert version.tags["sha256"] == sha256_of(finished / "data/export/model.onnx")
    assert version.tags["trained_on.people"] == "10"
    accuracy = float(version.tags["cross_validated.accuracy"])
    assert accuracy == pytest.approx(board["accuracy_mean"].iloc[0], abs=1e-5)


@pytest.mark.slow
def test_only_what_changed_is_run_again(workspace):
    assert workspace.repro() == ["plan"]
    workspace.run("dvc", "exp", "run", "-S", "conf/model/logistic_regression.yaml:estimator.C=0.01")
    changed = workspace.run("git", "diff", "--name-only").split()
    assert "reports/runs.csv" in changed
    diff = ["dvc", "metrics", "diff", "--all", "--json", "--targets", "reports/metrics.json"]
    before, after = (
        json.loads(workspace.run(*diff))["reports/metrics.json"][f"accuracy.{m}"]
        for m in ("naive_bayes", "logistic_regression")
    )
    assert before["old"] == before["new"]
    assert after["old"] != after["new"]
    assert len(workspace.runs()) == 3 * 3
    values = json.loads(workspace.run("dvc", "params", "diff", "--json"))["settings.yaml"]
    assert values["train.logistic_regression.model.estimator.C"]["new"] == 0.01
    assert "estimator.C" in workspace.run("dvc", "params", "diff", "--targets", "conf")
    workspace.edit("conf/model/naive_bayes.yaml", standardise=False)
    assert workspace.stale() == {"train@naive_bayes", "package@naive_bayes"}
    packages = "package@naive_bayes", "package@logistic_regression"
    workspace.edit("conf/window/phone.yaml", seconds=2)
    assert workspace.stale() == {"window", "train@naive_bayes", *packages}


def test_exporting_a_model_of_the_pipeline_leaves_dvcs_outputs_alone(workspace, monkeypatch):
    monkeypatch.chdir(workspace.folder)
    monkeypatch.setenv("HARLAB_MIRROR", str(workspace.mirror))
    winner, before = read_json(workspace / "data/winner.json")["model"], content_digest(MODELS)
    main(["export", winner])
    assert content_digest(MODELS) == before
    made = read_json(workspace / f"data/exports/{winner}/golden.json")
    assert made == read_json(workspace / "data/export/golden.json")


def test_a_leaky_model_does_not_win_the_pipeline_and_the_report_says_so(workspace, monkeypatch):
    monkeypatch.chdir(workspace.folder)
    best, second = pd.read_csv("reports/leaderboard.csv")["model"]
    replace(Result.load(MODELS / best), leaky=True).save()
    evaluate.build(EVALUATION, **section("evaluate"))
    assert read_json(WINNER)["model"] == second
    report.build(REPORTS, **section("report"))
    assert f"Leaky, and so unable to win: {best}." in (REPORTS / "README.md").read_text()


def test_dvc_draws_its_plots(workspace):
    workspace.run("dvc", "plots", "show")
    assert "logistic_regression" in (workspace / "dvc_plots/index.html").read_text()


@pytest.mark.slow
def test_pull_in_a_fresh_clone_restores_everything(workspace, tmp_path):
    workspace.run("dvc", "remote", "add", "--default", "store", str(tmp_path / "remote"))
    workspace.run("dvc", "push")
    workspace.run("git", "commit", "--no-gpg-sign", "-am", "Add a remote")
    workspace.run("git", "clone", ".", str(tmp_path / "clone"))
    original, workspace.folder = workspace.folder, tmp_path / "clone"
    workspace.run("dvc", "pull")
    for path in (original / "data").rglob("*.*"):
        assert sha256_of(workspace / path.relative_to(original)) == sha256_of(path)
    # A clone has no MLflow store, like a workspace whose store was deleted.
    assert workspace.repro() == ["plan", "track"]
    assert len(workspace.runs()) == 2 * 3


@pytest.mark.parametrize("name", ["data", "errors", "python"])
def test_the_notebooks_run(workspace, checkout, name):
    notebook = nbformat.read(checkout / "notebooks" / f"{name}.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=workspace.folder)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)


@pytest.mark.slow
def test_a_model_without_onnx_is_on_the_leaderboard_but_is_not_exported(workspace):
    ridge = {"_target_": "sklearn.linear_model.RidgeClassifier"}
    shutil.copy(workspace / "conf/model/knn.yaml", workspace / "conf/model/ridge.yaml")
    workspace.edit("conf/model/ridge.yaml", estimator=ridge)
    workspace.edit("params.yaml", models=["ridge"])
    said, _, _ = workspace.run("dvc", "repro").partition("ridge: training")
    assert "ridge: scored, but not exported to ONNX: RidgeClassifier gives no prob" in said
    assert not (workspace / "data/export/model.onnx").exists()
    assert "- `ridge`: RidgeClassifier gives no" in (workspace / "reports/README.md").read_text()


def test_init_overwrites_nothing(empty_workspace):
    empty_workspace.edit("params.yaml", seeds=[7])
    shutil.rmtree(empty_workspace / "conf/features")
    create_workspace(empty_workspace.folder)
    assert "- 7" in (empty_workspace / "params.yaml").read_text()
    assert (empty_workspace / "conf/features/raw.yaml").exists()
    (empty_workspace / "harlab.version").unlink()
    with pytest.raises(HarlabError, match=r"already has a dvc\.yaml"):
        create_workspace(empty_workspace.folder)
