import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from harlab.tracking import database
from harlab.tracking.heatmap import heatmap
from harlab.tracking.runs import RunWriter
from harlab.tracking.store import PIPELINE, Destination, log


def test_a_result_is_a_parent_with_a_child_for_each_fold(logged):
    client, runs = logged.mlflow(), {run.info.run_name: run for run in logged.runs()}
    expected = {
        "net": (0.625, [[3, 1], [2, 2]]),
        "net seed 0": (0.75, [[2, 0], [1, 1]]),
        "net seed 1": (0.5, [[1, 1], [1, 1]]),
    }
    assert set(runs) == set(expected)
    for name, (accuracy, counts) in expected.items():
        run = runs[name]
        assert (run.info.status, run.data.metrics["accuracy"]) == ("FINISHED", accuracy)
        assert run.data.params["window.seconds"] == "3"
        assert run.data.tags["library.scikit-learn"] == "1.9.1"
        assert [each.dataset.name for each in run.inputs.dataset_inputs] == ["d"]
        folder = logged / f"mlruns/artifacts/{run.info.run_id}/artifacts"
        assert pd.read_csv(folder / "confusion_matrix.csv", index_col=0).values.tolist() == counts
        assert "seconds: 3" in (folder / "config.yaml").read_text()
        with Image.open(folder / "confusion_matrix.png") as picture:
            picture.verify()
    parent, child = runs["net"], runs["net seed 1"]
    assert parent.data.metrics["accuracy_std"] == pytest.approx(np.std([0.75, 0.5], ddof=1))
    assert [run.info.end_time - run.info.start_time for run in (parent, child)] == [4000, 2000]
    assert child.data.tags["mlflow.parentRunId"] == parent.info.run_id
    assert child.data.params["seed"] == "1"
    curve = client.get_metric_history(child.info.run_id, "train_loss")
    assert [(point.step, point.value) for point in curve] == [(1, 0.9), (2, 0.4)]


def test_a_result_is_logged_once_in_a_group_and_named_by_its_swept_settings(logged, winner):
    sweep = Destination("harlab trial", "trial", {"net": {"window.seconds": "3", "model": "net"}})
    for _ in range(2):
        log(winner(), sweep)
    names = [run.info.run_name for run in logged.runs() if run.data.tags["group"] == "trial"]
    assert sorted(names) == ["seconds=3, net", "seconds=3, net seed 0", "seconds=3, net seed 1"]


def test_an_interrupted_result_is_logged_again(logged, winner, monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    another = replace(winner(), key="another")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(RunWriter, "_finish", interrupt)
        log(another, PIPELINE)
    assert [run.info.status for run in logged.runs()].count("RUNNING") == 2
    log(another, PIPELINE)
    assert [run.info.status for run in logged.runs()] == ["FINISHED"] * 6


def test_a_first_store_appears_whole_or_not_at_all(unlogged, winner, monkeypatch):
    def copy_half(source, target):
        Path(target).write_bytes(Path(source).read_bytes()[:5000])
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(database, "copyfile", copy_half)
        log(winner(), PIPELINE)
    assert not list((unlogged / "mlruns").iterdir())


@pytest.mark.parametrize("names", [["a", "b", "never"], ["бег", "café", "$x^$"]])
def test_the_heatmap_is_darker_where_the_share_is_larger(names):
    counts = pd.DataFrame([[0, 9, 0], [1, 1, 0], [0, 0, 0]], names, names)
    pixels = np.asarray(heatmap(counts))
    (full_y, full_x), (half_y, half_x) = (
        np.nonzero((pixels == colour).all(-1)) for colour in ([8, 48, 107], [127, 149, 181])
    )
    assert np.median(full_y) < np.median(half_y) and np.median(full_x) > np.median(half_x)
    assert len(half_x) / len(full_x) == pytest.approx(2, rel=0.2)


def test_the_store_is_imported_without_mlflow():
    script = "import sys, harlab.tracking.store; print('mlflow' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
