"""Scores of continuous recordings, against cases that are worked out in their comments."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import harlab
from harlab.cli import main
from harlab.evaluation import continuous
from harlab.experiments.sweep import Sweep
from harlab.pipeline.workspace import create_workspace
from harlab.results import TIMELINE_FILE, Result

WHERE = {"dataset": "d", "recording": "r", "person": "p"}
READER = """
import numpy as np, pandas as pd
from harlab.datasets.simulated import simulate
from harlab.datasets.trial import Trial

def read(source, tally):
    for person in range(3):
        names = ["sitting", "walking", "sitting", "running", "sitting"]
        values = np.vstack([simulate(name, 9 * person + n, 50, 12) for n, name in enumerate(names)])
        labels = pd.Categorical(np.repeat([name.replace("sitting", "") for name in names], 600))
        yield Trial(f"p{person}", labels, np.arange(3000) / 50, values, recording=f"day{person}")
"""


def tables(bouts, predicted, hop=1):
    """`bouts` has a start, an end and a class for each; a prediction of None is no window."""
    timeline = pd.DataFrame(bouts, columns=["start", "end", "target"]).assign(**WHERE)
    windows = pd.DataFrame({"start": np.arange(len(predicted)) * hop, "predicted": predicted})
    return timeline, windows.dropna().astype({"predicted": int}).assign(**WHERE)


def scored(bouts, predicted, background=0):
    return continuous.score(continuous.aligned(*tables(bouts, predicted), 1), background)


def test_a_worked_example():
    # Windows of 2 s own 0-1.5, 1.5-2.5, ... and 8.5-10 s, and none covers 10-11 s.
    # So class 1 is predicted for 2.5-5.5 s and for 7.5-8.5 s, and is true for 3-7 s.
    given = tables([(0, 3, 0), (3, 7, 1), (7, 11, 0)], [0, 0, 1, 1, 1, 0, 0, 1, 0])
    assert continuous.score(continuous.aligned(*given, 2), 0) == pytest.approx(
        {
            "sample_accuracy": (4.5 + 2.5) / 11,
            "sample_macro_f1": (2 * 4.5 / (7 + 6) + 2 * 2.5 / (4 + 4)) / 2,
            "event_f1": 2 / 3,  # One hit, at 2.5 / 4.5, and one false event.
            "false_minutes": 1.5 / 60,
            "background_minutes": 7 / 60,
        }
    )


@pytest.mark.parametrize(
    ("bouts", "predicted", "f1"),
    [
        ([(0, 4, 1)], [1, 1, 0, 0], 1),  # Half is enough.
        ([(0, 5, 1)], [1, 1, 0, 0, 0], 0),
        ([(0, 4, 1)], [2, 2, 2, 2], 0),
        ([(0, 6, 1)], [1, 1, 1, 1, 0, 1], 2 / 3),  # A fragment is a false event.
        ([(0, 2, 1), (2, 4, 1)], [1, 1, 1, 1], 1),  # Two labels of one class are one event.
        ([(0, 3, 1), (3, 4, 0), (4, 5, 1)], [1] * 5, 2 / 3),
        ([(0, 1, 1), (3, 4, 1)], [1, None, None, 0], 2 / 3),  # A gap parts events.
        ([(0, 1, 1), (1, 4, -1)], [1, 1, 1, 2], 1),  # Unlabelled time is not scored.
        ([(0, 2, 1), (2, 4, 2)], [1, 1], 2 / 3),  # An event with no window is missed.
        ([(0, 2, 0)], [0, 0], np.nan),
        ([(0, 2, 0)], [0, 1], 0),
    ],
)
def test_events(bouts, predicted, f1):
    assert scored(bouts, predicted)["event_f1"] == pytest.approx(f1, nan_ok=True)


def test_with_no_background_every_class_has_events_and_no_minute_is_false():
    scores = scored([(0, 2, 0), (2, 3, 1)], [0, 0, 0], background=None)
    assert scores["event_f1"] == pytest.approx(2 / 3) and "false_minutes" not in scores


def test_recordings_are_scored_apart_and_time_that_may_be_trained_on_is_not(tmp_path):
    timeline, windows = tables([(0, 4, 1)], [None, None, 1, 1])
    others = [timeline.assign(recording="s"), timeline.assign(person="trained")]
    pd.concat([timeline, *others]).to_parquet(tmp_path / TIMELINE_FILE)
    (tmp_path / "seed_0").mkdir()
    both = pd.concat([windows, windows.assign(recording="s", predicted=0)])
    both.assign(condition="test").to_parquet(tmp_path / "seed_0/predictions.parquet")
    config = {"task": {"name": "t"}, "window": {"seconds": 1, "rate": 50}}
    result = Result(tmp_path, "", "", [0], ["a", "b"], False, False, "", "", "", {}, config)
    assert continuous.seed_scores(result, 0)["sample_accuracy"] == 2 / 8
    assert continuous.seed_scores(replace(result, leaky=True), 0)["sample_accuracy"] == 2 / 4


def test_train_and_python_show_them(tmp_path, monkeypatch, capsys):
    create_workspace(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    Path("whole_days.py").write_text(READER)
    Path("conf/dataset/days.yaml").write_text(
        "days: {source: {folder: recordings}, reader: {_target_: whole_days.read}}"
    )
    cut = ["task=labels", "task.background=other", "window.majority=true"]
    main(["train", "dataset=[days]", "model=knn", "split=few_people", "seeds=[1]", *cut])
    (result,) = Sweep.all()[0].results()
    assert "Event F1 at IoU 0.5" in capsys.readouterr().out
    assert (result.folder / "timeline.png").exists()
    tested = result.predictions(1)
    assert tested["start"].tolist() == pytest.approx(np.arange(39) * 1.5)
    assert set(tested["fold"]) == {1} and tested["recording"].nunique() == 1
    (run,) = pd.read_csv(result.folder.parent / "runs.csv").itertuples()
    assert (run.event_f1, run.background_minutes) == (1, pytest.approx(0.6))

    data = harlab.load_windows("days", overrides=cut)
    table = harlab.compare(harlab.evaluate(["knn"], data, "few_people", seeds=[1]))
    assert table["sample_accuracy"][0] == pytest.approx(run.sample_accuracy, abs=1e-5)
