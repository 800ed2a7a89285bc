"""docs/publishing.md with its commands as written, and what a co-author does with the sweep."""

import json
import os
import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml
from mlflow import MlflowClient

from harlab.cli import main
from harlab.experiments.sweep import Sweep

OWN_MODULE = (
    "from sklearn.linear_model import RidgeClassifier\n\n\nclass Own(RidgeClassifier): ...\n"
)
OWN_MODEL = "_target_: harlab.training.classic.ClassicLearner\nestimator: {_target_: ours.Own}\n"


@pytest.mark.slow
def test_the_page_leads_from_a_folder_to_latex(checkout, tmp_path, monkeypatch, record):
    page = (checkout / "docs/publishing.md").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    for kind, block in re.findall(r"```(\w+)\n(.*?)```", page, re.S):
        if kind == "text":
            for person in range(1, 8):
                for name in ("sitting", "walking", "running"):
                    record(Path(f"recordings/mylab/p{person}/{name}.csv"), name, person)
            assert all(Path(each).exists() for each in block.split()[:-1])
        elif kind == "yaml":
            Path("conf/dataset/mylab.yaml").write_text(block)
            model = Path("conf/model/generalist.yaml")
            brief = yaml.safe_load(model.read_text()) | {"epochs": 1, "min_steps_per_epoch": 30}
            model.write_text(yaml.safe_dump(brief))
        for command, *words in map(shlex.split, block.splitlines() if kind == "sh" else ()):
            words = [str(*Path().glob(each)) if "*" in each else each for each in words]
            os.chdir(*words) if command == "cd" else main(words)
    (tex,) = re.findall(r"\\input\{(.*)\}", page)
    assert "Holm's correction for 2 comparisons" in Path(tex).read_text()
    table = pd.read_csv("paper/models.csv")
    assert table["model"].tolist() == ["naive_bayes", "generalist", "Extra trees"]
    assert set(table["people"]) == {7} and (table["p"][1:] >= 2 / 64).all()
    assert (table["accuracy"] > 0.8).all()
    (sweep,) = Sweep.all()
    assert (sweep.folder / "comparison/models.tex").exists()
    assert sweep.results()[0].classes == ["running", "sitting", "walking"]


@pytest.mark.slow
def test_a_sweeps_folder_is_enough_for_a_co_author(empty_workspace, tmp_path):
    (empty_workspace / "ours.py").write_text(OWN_MODULE)
    (empty_workspace / "conf/model/own.yaml").write_text(OWN_MODEL)
    sweep = ["model=own,naive_bayes", "window.seconds=2,3", "dataset=[uci_har]", "seeds=[0]"]
    output = empty_workspace.run("harlab", "train", "-m", *sweep)
    assert "own window.seconds=2: no ONNX file: Own gives no probabilities" in output
    assert (
        "The windows differ, so only the test people are paired" in output and "glyph" not in output
    )
    (sent,) = (empty_workspace / "sweeps").iterdir()
    shutil.copytree(sent, tmp_path / "other/sent")
    shutil.rmtree(empty_workspace.folder)
    other = type(empty_workspace)(tmp_path / "other", empty_workspace.mirror)

    assert "the 4 results" in other.run("harlab", "track", "sent")
    client = MlflowClient(f"sqlite:///{other / 'mlruns/mlflow.db'}")
    experiment = client.get_experiment_by_name(f"model × window.seconds ({sent.name})")
    view = json.loads(experiment.tags["mlflow.sharedViewState.models"])
    assert {"params.`window.seconds`", "metrics.`accuracy`"} <= set(view["selectedColumns"])
    found = client.search_runs([experiment.experiment_id], "tags.level = 'model'")
    runs = {run.info.run_name.removesuffix(" (simulated)"): run for run in found}
    assert set(runs) == {
        f"seconds={s}, {model}" for s in (2, 3) for model in ("own", "naive_bayes")
    }
    run, fit = runs["seconds=2, own"], json.loads((other / "sent/0/seed_0/fit.json").read_text())
    assert run.info.end_time - run.info.start_time == pytest.approx(
        1000 * fit["wall_seconds"], abs=1
    )
    assert [each.dataset.name for each in run.inputs.dataset_inputs] == ["uci_har"]

    other.run("harlab", "train", "--again", "sent")
    assert not (other / "ours.py").exists()
    (again,) = (other / "sweeps").iterdir()
    tables = [(each / "comparison/models.csv").read_text() for each in (again, other / "sent")]
    assert tables[0] == tables[1]


def test_the_help_lists_the_choices_and_imports_no_library(empty_workspace):
    (empty_workspace / "conf/model/own.yaml").write_text(OWN_MODEL)
    process = empty_workspace.start(
        "harlab", "train", "--help", env={"PYTHONPROFILEIMPORTTIME": "1"}
    )
    output, imports = process.communicate()
    assert {"own,", "swimming,", "labels,"} <= set(output.split())
    assert "harlab.paths" in imports and not re.search("numpy|hydra", imports)


def test_leaving_out_a_data_set_reports_each_target(here, record, capsys):
    for lab, names in {
        "ours": ["sitting", "walking"],
        "theirs": ["sitting", "walking", "running"],
    }.items():
        for person in (1, 2, 3):
            for name in names:
                record(
                    Path(f"{lab}/p{person}/{name}.csv"), name, person + 3 * len(names), seconds=12
                )
        reader = "{pattern: '{person}/{activity}.csv'}"
        Path(f"conf/dataset/{lab}.yaml").write_text(
            f"{lab}: {{source: {{folder: {lab}}}, reader: {reader}}}"
        )
    protocol = ["dataset=[ours,theirs]", "task=labels", "split=leave_one_dataset_out", "workers=1"]
    main(["train", "model=logistic_regression", *protocol])
    assert (
        "Not scored on theirs, as nothing else has them to train on: running."
        in capsys.readouterr().out
    )
    (sweep,) = Sweep.all()
    assert pd.read_csv(sweep.folder / "comparison/datasets.csv").loc[0, "theirs"] > 0.9
    costs = pd.read_csv(sweep.folder / "comparison/costs.csv").loc[0]
    assert (costs[["parameters", "onnx_kb", "latency_ms"]] > 0).all()
    children = {run.info.run_name for run in here.runs() if run.data.tags["level"] == "seed"}
    assert {name.rpartition(" on ")[2] for name in children} == {"ours", "theirs"}
