"""docs/own-data.md, with its files and its commands as written."""

import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

from harlab.cli import main
from harlab.experiments.sweep import Sweep
from harlab.pipeline.compose import compose
from harlab.pipeline.workspace import create_workspace

FILES = {"sit": "sitting", "walk": "walking", "Stairs up": "upstairs", "run": "running"}


@pytest.fixture
def page(checkout, tmp_path, small_mirror, monkeypatch, record):
    """A new workspace that follows the page for three people, and the page's code blocks."""
    text = (checkout / "docs/own-data.md").read_text("utf-8")
    blocks = {kind: re.findall(rf"```{kind}\n(.*?)```", text, re.S) for kind in ("yaml", "sh")}
    create_workspace(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HARLAB_MIRROR", str(small_mirror))
    for person in (1, 2, 3):
        for name, activity in FILES.items():
            record(Path(f"recordings/mylab/p{person}/{name}.csv"), activity, 900 + person)
    assert all(Path(each).exists() for each in re.findall(r"(?m)^recordings/.*", text))
    Path("conf/dataset/mylab.yaml").write_text(blocks["yaml"][0])
    Path("conf/task/moving.yaml").write_text(blocks["yaml"][1])
    return [shlex.split(each) for each in blocks["sh"]]


def run(command):
    assert command[0] == "harlab"
    earlier = Sweep.all()
    main([*command[1:], "model.epochs=1", "model.min_steps_per_epoch=40"])
    (sweep,) = (each for each in Sweep.all() if each not in earlier)
    return sweep.results()[0]


@pytest.mark.slow
def test_the_commands_train_alone_pooled_and_for_testing(page):
    alone, pooled, held_out = map(run, page)
    tested = alone.all_test_predictions()
    assert (len(alone.seeds), set(tested["subject"])) == (3, {"p1", "p2", "p3"})
    assert (tested["target"] == tested["predicted"]).mean() > 0.5
    assert pooled.config["dataset"] == ["wisdm", "uci_har", "mylab"]
    assert set(held_out.predictions(0)["dataset"]) == {"mylab"}
    assert len(held_out.predictions(0)) == len(tested)
    assert "mylab" not in set(held_out.predictions(0, "validation")["dataset"])


def test_the_task_of_the_page_sets_the_classes(page):
    task = compose(["task=moving"]).task
    assert [task.class_of(label, "mylab") for label in FILES.values()] == [0, 1, 1, 1]


def test_faults_are_named_before_training(page, record, capsys):
    with pytest.raises(SystemExit, match="too few people: 3 for 5 folds"):
        main(["train", "dataset=[mylab]", "model=naive_bayes"])
    record(Path("recordings/mylab/p1/Walkng.csv"), "walking", 7)
    with pytest.raises(SystemExit, match=r"mylab has the label 'walkng'.*did you mean walking"):
        run(page[0])
    assert "seeds" not in capsys.readouterr().out


@pytest.mark.slow
def test_continuous_recordings_with_intervals_become_a_model_that_predicts(
    checkout, tmp_path, monkeypatch, table, capsys
):
    text = (checkout / "docs/continuous.md").read_text("utf-8")
    intervals, settings, train, predict = re.findall(r"```\w+\n(.*?)```", text, re.S)
    create_workspace(tmp_path)
    monkeypatch.chdir(tmp_path)
    Path("recordings/gym").mkdir(parents=True)
    day = [(name, 20) for name in ("sitting", "jogging", "standing", "upstairs", "sitting")]
    for person in (1, 2, 3):
        table(*day).drop(columns="label").to_csv(f"recordings/gym/p{person}.csv", index=False)
    Path("recordings/gym/labels.csv").write_text(intervals)
    Path("conf/dataset/gym.yaml").write_text(settings)
    result = run(shlex.split(train))
    printed = capsys.readouterr().out
    assert re.search(r"(?m)^run +13 +13 +13$", printed) and result.classes[0] == "other"
    assert set(result.all_test_predictions()["recording"]) == {"p1.csv", "p2.csv", "p3.csv"}
    model = re.findall(r"\S+\.onnx", printed)[-1]
    main([*shlex.split(predict.replace("MODEL.onnx", model))[1:], "--windows", "windows.csv"])
    seconds = pd.read_csv("windows.csv").groupby("class")["counted_seconds"].sum()
    assert seconds.to_dict() == pytest.approx({"other": 60, "run": 20, "stairs": 20}, abs=4)
