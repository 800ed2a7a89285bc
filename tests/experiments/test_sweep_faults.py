"""A sweep that is edited, crashes or is stopped while it runs, and what its results say of Git."""

import errno
import os
import re
import signal

import pandas as pd
import pytest

from harlab.cli import main
from harlab.pipeline.git import WorkingTree
from harlab.results import Result
from harlab.runtime import Graph

pytestmark = pytest.mark.slow

MODULE = """
import os
from pathlib import Path

from sklearn.naive_bayes import GaussianNB


def estimator(does, var_smoothing):
    if does == "edit":
        for file in map(Path, ["conf/model/mine.yaml", "mine.py"]):
            file.write_text(file.read_text().replace("0.001", "0.5") + "# Edited.\\n")
    elif does != "nothing" and not Path("mended").exists():
        return Faulty(var_smoothing=does)
    return GaussianNB(var_smoothing=var_smoothing)


class Faulty(GaussianNB):
    def fit(self, X, y):
        return 1 / 0 if self.var_smoothing == "raise" else os._exit(9)
"""


def test_a_sweep_outlives_an_edit_and_two_crashes_and_goes_on(workspace):
    (workspace / "mine.py").write_text(MODULE)
    (workspace / "conf/model/mine.yaml").write_text(
        (workspace / "conf/model/naive_bayes.yaml").read_text()
    )
    estimator = {"_target_": "mine.estimator", "does": "nothing", "var_smoothing": 0.001}
    workspace.edit("conf/model/mine.yaml", estimator=estimator)
    workspace.edit("params.yaml", seeds=[0])
    jobs = "model=mine", "model.estimator.does=edit,raise,die,nothing"
    process = workspace.start("harlab", "train", "-m", *jobs)
    output, errors = process.communicate()
    assert process.returncode == 1 and "Traceback" not in errors
    rows = re.findall(r"\| mine (?:model.estimator.)?does=(\w+)", output)
    assert rows == ["edit", "nothing"] * 3  # The scores, their comparison and their costs.
    assert re.search(r"1 of its 5 folds: 2 of 10 people were tested \(uci_har/\d+, wisdm/", output)
    assert "does=raise: ZeroDivisionError: division by zero" in errors
    assert "does=die: a worker process died" in errors
    (folder,) = (workspace / "sweeps").iterdir()
    assert "1 / 0" in (folder / "1.failed.txt").read_text()

    last = Result.load(folder / "3")
    assert last.config["model"]["estimator"]["var_smoothing"] == 0.001
    assert last.git_dirty and Graph(last.model_file).info.provenance["git_dirty"]
    assert (last.folder / "source/mine.py").read_text() == MODULE
    assert "0.001" in (last.folder / "source/conf/model/mine.yaml").read_text()
    workspace.run("git", "checkout", "params.yaml")
    workspace.run("git", "apply", str(last.folder / "source/changes.patch"))
    assert "seeds:\n- 0\nmodels" in (workspace / "params.yaml").read_text()

    (workspace / "mended").touch()
    (workspace / "mine.py").write_text(MODULE)
    output = workspace.run(*re.search(r"`(harlab train --resume .*?)`", errors)[1].split())
    assert output.count("training seed") == 2 and not list(folder.glob("*.failed.txt"))
    assert len(pd.read_csv(folder / "comparison.csv")) == 4
    assert Result.load(folder / "1").config["model"]["estimator"]["var_smoothing"] == 0.001


def test_only_code_and_settings_make_a_tree_dirty(workspace, monkeypatch):
    monkeypatch.chdir(workspace.folder)
    for name in ("dvc.lock", "reports/README.md", "notes.py"):
        (workspace / name).write_text("# Changed.")
    assert not WorkingTree.now().is_dirty([])
    assert WorkingTree.now().is_dirty(["notes.py"])


def test_a_full_disk_stops_a_sweep_with_the_way_to_go_on(workspace, monkeypatch, capsys):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), "somewhere")

    monkeypatch.chdir(workspace.folder)
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="the disk is full"):
        patch.setattr("onnx.save", full)
        main(["train", "model=naive_bayes", "seeds=[0]"])
    (command,) = re.findall(r"`harlab (train --resume .*?)`", capsys.readouterr().err)
    main(command.split())
    assert len(list(workspace.folder.glob("sweeps/*/0/result.json"))) == 1


def test_ctrl_c_gives_the_table_of_what_finished(workspace):
    process = workspace.start("harlab", "train", "-m", "model.epochs=1,5000,2", "seeds=[0]")
    next(line for line in process.stdout if "epoch 2/5000" in line)
    process.send_signal(signal.SIGINT)
    output, errors = process.communicate()
    assert process.returncode == 130 and "| hybrid model.epochs=1 " in output
    assert "1 of 3 jobs finished" in errors and "hybrid model.epochs=2: not finished" in errors
    assert "harlab train --resume sweeps/" in errors and "Traceback" not in errors
