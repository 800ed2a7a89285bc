"""The transfer study, from training to report, on simulated people."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from harlab.evaluation.scores import seed_scores
from harlab.results import Result
from harlab.signals import resample
from harlab.studies.shared.conditions import Conditions, slowly, transfer_scores, windows_of

pytestmark = pytest.mark.usefixtures("in_workspace")


@pytest.fixture
def conditions():
    return Conditions.of(windows_of())


def test_the_study_reports_every_test_set(run_study):
    run_study("transfer", compared=["naive_bayes"])
    result = Result.load("data/studies/transfer/naive_bayes/subject_wise")
    table = pd.read_csv(Path("reports") / "transfer.csv")
    assert list(table) == ["model", "test_set", "accuracy", "macro_f1", "light_recall"]
    assert list(table["test_set"]) == [*result.config["dataset"], "pdiot_thingy", "pdiot_respeck"]
    first = pd.read_csv(Path("reports") / "robustness.csv").query("seeds == 'first'")
    accuracy = first.set_index("condition")["accuracy"]
    assert accuracy["as_recorded"] == pytest.approx(seed_scores(result, 0)["accuracy"], abs=1e-5)
    assert accuracy["motionsense_without_gravity"] < accuracy["motionsense_with_gravity"]
    assert (Path("reports") / "figures" / "transfer.png").stat().st_size > 0


def test_pdiots_development_set_is_not_scored(conditions):
    thingy = conditions.pdiot["pdiot_thingy"]

    class Recorder:
        def __init__(self):
            self.seen = []

        def predict(self, values):
            self.seen.append(values)
            return np.ones((len(values), 4))

    graph = Recorder()
    conditions.on_pdiot(graph)
    expected = thingy.values[thingy.index["subject"].isin(["1", "3", "5"])]
    np.testing.assert_array_equal(graph.seen[0], expected)


def test_light_recall_counts_only_walking():
    predictions = pd.DataFrame({"target": [0, 1, 1, 1, 1], "predicted": [1, 1, 1, 1, 0]})
    assert transfer_scores(predictions, ["sedentary", "light"])["light_recall"] == 0.75


def test_slow_input_is_what_prediction_would_make_of_it():
    windows = np.random.default_rng(0).normal(size=(3, 150, 6)).astype(np.float32)
    expected = resample(np.arange(30) / 10, windows[2, ::5], 50)
    np.testing.assert_allclose(slowly(windows, 50)[2, : len(expected)], expected, atol=1e-5)
