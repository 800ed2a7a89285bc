"""On simulated motion, whose size decides its class."""

import numpy as np
import pandas as pd
import pytest

from harlab.datasets.resampled import Segment
from harlab.datasets.uci_har import LabelledRecording
from harlab.inference import Model, Timeline
from harlab.inference.smoothing import DEFAULT_SMOOTHING
from harlab.studies.smoothing import (
    Span,
    at_transitions,
    choose,
    spliced_stairs,
    summarise,
    transition_counts,
)
from harlab.windows.task import Task


def test_a_late_arrival_is_delay_and_a_flicker_is_spurious():
    labels = np.array([0, 1, 0, 0, 0, 0, 0, 1, 1])
    start = np.arange(9) * 1.5
    timeline = Timeline(start, start + 3, start, labels, np.eye(2)[labels], *[start] * 5)
    counts = transition_counts(timeline, [Span(0, 0, 9), Span(1, 9, 15)])
    assert (counts["windows"], counts["correct"], counts["spurious"]) == (8, 6, 2)
    assert (counts["transitions"], counts["followed"], counts["delay"]) == (1, 1, 4.5)


def test_delay_counts_the_wait_for_later_windows(model, motion):
    task = Task("met", {"sedentary": ["sitting"], "light": ["walking"]})
    spans = [("sitting", slice(0, 750)), ("walking", slice(750, 1500))]
    session = LabelledRecording("1", motion((0, 15), (1, 15))[1], spans)
    table = summarise(pd.DataFrame(at_transitions(session, model, task)).assign(role="test")).loc[
        "test"
    ]
    assert table["wait_seconds"].to_dict() == {
        "none": 0,
        "rolling": 0,
        "exponential": 0,
        "markov": 6,
    }
    delay = table["delay_seconds"]
    assert delay["none"] < delay["exponential"] < delay["markov"]


@pytest.mark.parametrize(("size", "survived"), [(2, True), (1, False)])
def test_a_stair_bout_survives_only_if_it_reads_as_stairs(model, motion, size, survived):
    def bout(label, size):
        return Segment("1", label, np.pad(motion((size, 20))[1], [(0, 0), (0, 3)]), (), "waist")

    found = list(spliced_stairs([(1, bout("walking", 1)), (2, bout("upstairs", size))], model))
    assert [each["survived"] for each in found] == [survived] * 4


@pytest.mark.parametrize(
    ("activity", "survived"), [("upstairs", True), ("downstairs", True), ("cycling", False)]
)
def test_cycling_is_not_a_bout_of_stairs(activity, survived):
    class Always:
        info = Model().info

        def predict_finest(self, windows):
            return np.tile(np.equal([*self.info.fine_activities], activity), (len(windows), 1))

    bouts = [
        (0, Segment("1", label, np.zeros((1000, 6)), (), "thigh"))
        for label in ("walking", "stairs")
    ]
    assert [each["survived"] for each in spliced_stairs(bouts, Always())] == [survived] * 4


@pytest.mark.parametrize(
    ("accuracy", "survived", "chosen"),
    [(0.95, 90, "markov"), (0.93, 90, "rolling"), (0.95, 80, "rolling")],
)
def test_only_validation_people_choose(accuracy, survived, chosen):
    rows = [
        ("validation", "none", 0.945, 100, 0.90),
        ("validation", "rolling", 0.95, 95, 0.91),
        ("validation", "markov", accuracy, survived, 0.94),
        ("test", "none", 1, 100, 1),
    ]
    columns = ["role", "smoothing", "accuracy", "stair_bouts_survived", "mean_recall"]
    assert choose(pd.DataFrame(rows, columns=columns).set_index(columns[:2])) == chosen


def test_the_default_is_the_choice_of_the_study(checkout):
    report = pd.read_csv(checkout / "reports" / "smoothing.csv")
    assert set(report.query("chosen")["smoothing"]) == {DEFAULT_SMOOTHING}
