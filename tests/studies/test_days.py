"""Whole recordings, scored by the second. The motion is simulated."""

import numpy as np
import pandas as pd
import pytest

from harlab.datasets.session import Bout, Session
from harlab.evaluation import metrics
from harlab.pipeline.compose import compose
from harlab.studies.shared import days
from harlab.studies.shared.thigh_steps import derived_steps
from harlab.windows.task import Task

CLASSES = ["sedentary", "light", "moderate", "vigorous"]


def day_of(time, values, *bouts):
    session = Session("1", "thigh", time, values, list(bouts))
    task = Task.of(compose(["task=daily_life"]).settings("task")["task"])
    return days.Day("made", "made/1", session, days._labelled("made", session, task))


def test_only_labelled_seconds_with_samples_are_scored(in_workspace, model, motion):
    time, values = motion((0, 20), (1, 20), (2, 20))
    kept = (time < 5.9) | (time >= 10)
    bouts = Bout("sitting", 0, 20), Bout("shuffling", 20, 25), Bout("walking", 25, 50)
    seconds = days.predict_day(day_of(time[kept], values[kept], *bouts), model, with_steps=True)
    assert seconds["activity"].value_counts().to_dict() == {"walking": 25, "still": 16}
    wrong = seconds[seconds["predicted"] != seconds["target"]]
    # The last second before the gap is in no window, and the walk ends sooner than its label.
    assert wrong["time"].min() == 5.5 and wrong["predicted"].iloc[0] == days.NO_PREDICTION
    assert 9 <= (wrong["predicted"] == "moderate").sum() <= 11
    assert seconds.query("26 < time < 36")["steps"].sum() == pytest.approx(20, abs=0.5)


def test_minutes_and_their_agreement():
    rows = [("a", "light")] * 60 + [("a", "moderate")] * 120 + [("b", "light")] * 180
    seconds = pd.DataFrame(rows, columns=["person", "predicted"]).assign(
        dataset="d", placement="p", target="light", activity="walking", predicted_activity=""
    )
    people = days.minutes_by_person(seconds, CLASSES).set_index(["person", "class"])[
        "error_minutes"
    ]
    assert people[people != 0].to_dict() == {("a", "light"): -2, ("a", "moderate"): 2}
    figures = days.day_scores(seconds, CLASSES).set_index("measure")["value"]
    assert figures[["accuracy", "walking class_recall"]].tolist() == pytest.approx([2 / 3] * 2)
    assert figures["moderate mean_error_minutes"] == 1
    assert figures["moderate agreement_minutes"] == pytest.approx(1.96 * 2**0.5)
    assert "walking recall" not in figures


def test_calibration_errors_of_opposite_sign_do_not_cancel():
    predictions = pd.DataFrame({"confidence": [1] * 4 + [0.5] * 4, "predicted": [0, 0, 0, 1] * 2})
    assert metrics.calibration_error(predictions.assign(target=0)) == 0.25


@pytest.mark.parametrize("cadence", [48, 80, 130])
def test_a_thigh_swings_once_for_two_steps(cadence):
    time = np.arange(0, 70, 0.08)
    stride = time * cadence / 120 % 1
    forward = 0.2 * np.sin(2 * np.pi * stride) + np.exp(-(((stride - 0.5) / 0.06) ** 2))
    thigh = Session("1", "thigh", time, np.column_stack([time * 0 + 1, forward, time * 0]), [])
    assert derived_steps(thigh, Bout("walking", 5, 65), 1) == pytest.approx(cadence, abs=2)
