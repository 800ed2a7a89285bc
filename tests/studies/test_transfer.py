"""The transfer study and the ablation, from training to report, on simulated people."""

import numpy as np
import pandas as pd
import pytest

from harlab.pipeline import targets
from harlab.pipeline.compose import compose
from harlab.evaluation.scores import seed_scores
from harlab.pipeline.experiments import run_experiment
from harlab.pipeline.jobs import each_of
from harlab.pipeline.jobs import provide
from harlab.signals import resample
from harlab.paths import MODELS
from harlab.studies.ablation import plan as ablation
from harlab.studies.conditions import Conditions, measures, slowly
from harlab.studies.planning import condition_windows

pytestmark = pytest.mark.usefixtures("in_workspace")


@pytest.fixture
def conditions():
    return Conditions.load(**each_of(condition_windows(), provide))


def test_the_study_reports_every_test_set(run_study, tmp_path):
    experiment = compose(["model=naive_bayes", "seeds=[0]"])
    result = run_experiment(experiment, MODELS / "naive_bayes", "naive_bayes")
    run_study("transfer", "compared: [naive_bayes]")
    table = pd.read_csv(tmp_path / "transfer.csv")
    assert list(table) == ["model", "test_set", "accuracy", "macro_f1", "light_recall"]
    assert list(table["test_set"]) == [*experiment.dataset, "pdiot_thingy", "pdiot_respeck"]
    first = pd.read_csv(tmp_path / "robustness.csv").query("seeds == 'first'")
    accuracy = first.set_index("condition")["accuracy"]
    assert accuracy["as_recorded"] == pytest.approx(seed_scores(result, 0)["accuracy"], abs=1e-5)
    assert accuracy["motionsense_without_gravity"] < accuracy["motionsense_with_gravity"]
    assert (tmp_path / "figures" / "transfer.png").stat().st_size > 0


@pytest.mark.parametrize(("odd", "subjects"), [(True, ["1", "3", "5"]), (False, ["2", "4"])])
def test_pdiot_people_are_kept_apart(conditions, odd, subjects):
    thingy = conditions.pdiot["pdiot_thingy"]

    class Recorder:
        def __init__(self):
            self.seen = []

        def predict(self, values):
            self.seen.append(values)
            return np.ones((len(values), 4))

    graph = Recorder()
    scores = conditions.scores(graph, ["wisdm/1"], odd)
    seen = dict(zip(scores["condition"], graph.seen, strict=True))
    expected = thingy.values[thingy.index["subject"].isin(subjects)]
    np.testing.assert_array_equal(seen["pdiot_thingy"], expected)


def test_light_recall_counts_only_walking():
    predictions = pd.DataFrame({"target": [0, 1, 1, 1, 1], "predicted": [1, 1, 1, 1, 0]})
    assert measures(predictions, ["sedentary", "light"])["light_recall"] == 0.75


def test_slow_input_is_what_prediction_would_make_of_it():
    windows = np.random.default_rng(0).normal(size=(3, 150, 6)).astype(np.float32)
    expected = resample(np.arange(30) / 10, windows[2, ::5], 50)
    np.testing.assert_allclose(slowly(windows, 50)[2, : len(expected)], expected, atol=1e-5)


def test_variants_are_gathered_by_name(run_study, tmp_path):
    common = "model=upright model.epochs=1 seeds=[0]"
    run_study("ablation", f"{{common: '{common}', variants: {{two: '', one: ''}}}}")
    table = pd.read_csv(tmp_path / "ablation.csv", index_col="variant")
    assert list(table.index) == ["one", "two"]
    assert table[["as_recorded", "pdiot_thingy_light_recall"]].notna().all(axis=None)
    pd.testing.assert_series_equal(table.loc["one"], table.loc["two"], check_names=False)


def test_every_variant_builds_and_differs(checkout, conditions, monkeypatch):
    monkeypatch.chdir(checkout)
    trainings = [job.parts["training"] for job in ablation.stages().values() if job.parts]
    models = [each.settings["config"]["model"] for each in trainings]
    assert len({repr(model) for model in models}) == len(models) == 10
    for model in models:
        targets.build("model", model).build(conditions.phones.problem)
