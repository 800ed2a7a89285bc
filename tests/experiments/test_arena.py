"""WHAR Arena's protocol, and a model's own features, on simulated recordings."""

import numpy as np
import pytest
import yaml

from harlab.channels import triads
from harlab.errors import HarlabError
from harlab.experiments.preparation import Preparation
from harlab.experiments.run import run_experiment, training_of
from harlab.experiments.sweep import Sweep
from harlab.pipeline import settings
from harlab.pipeline.compose import compose
from harlab.pipeline.fits import Training
from harlab.stages import plan
from harlab.windows.window_set import WindowSet

pytestmark = pytest.mark.usefixtures("in_workspace")
RATES = {"wisdm": 20, "uci_har": 50, "motionsense": 50, "dsads": 25, "usc_had": 100}


def arena(*overrides):
    return compose(["experiment=arena", *overrides])


def test_each_set_is_a_job_at_its_own_rate(empty_workspace, monkeypatch):
    monkeypatch.chdir(empty_workspace.folder)
    configs = Sweep.plan(["experiment=arena", "model=arena_forest"], multirun=False).configs()
    assert [(*each.dataset, each.window.rate) for each in configs] == list(RATES.items())
    some = Sweep.plan(["experiment=arena", "dataset=dsads", "model=knn,svm"], multirun=True)
    assert some.jobs == ["knn", "svm"]
    with pytest.raises(HarlabError, match="-m dataset=wisdm,dsads"):
        arena("dataset=[wisdm,dsads]")


def test_what_is_typed_wins_over_what_a_set_brings():
    assert arena("dataset=[dsads]", "window.rate=20").window.rate == 20
    for typed, expected in [([], "keep"), (["duplicates=drop"], "drop")]:
        assert settings.resample(arena("dataset=dsads", *typed), "dsads")["duplicates"] == expected


def test_motionsense_has_twelve_channels_and_one_device():
    windows = WindowSet.load(Preparation(arena("dataset=motionsense")).windows)
    assert windows.values.shape[1:] == (150, 12)
    assert triads(windows.problem.channels) == [("acc", 0, 0), ("gyr", 0, 3)]


def test_a_result_has_the_benchmark_and_its_share_of_labels(tmp_path):
    experiment = arena("model=arena_forest", "seeds=[0]", "split.label_share=0.5", "workers=1")
    result = run_experiment(experiment, tmp_path / "0", "forest")
    benchmark = result.config["benchmark"]
    assert (benchmark["name"], benchmark["metric"]) == ("WHAR Arena", "arena_f1")
    assert [list(each) for each in benchmark["published"].values()] == [list(RATES)] * 17
    assert result.config["split"]["label_share"] == 0.5
    assert "wisdm" in result.data_hashes and not result.leaky and not result.export_fault
    assert not {"benchmark", "duplicates"} & set(settings.package(compose())["config"])


def test_a_fold_is_not_tested_twice(tmp_path):
    with pytest.raises(HarlabError, match=r"seeds 0 and 5 test the same fold.*model\.start"):
        run_experiment(arena("model=naive_bayes", "seeds=[0,5,1]"), tmp_path / "0", "twice")


def test_a_model_chooses_its_features_unless_others_are_typed():
    own, typed = (compose(["model=arena_forest", *more]) for more in ([], ["features=raw"]))
    assert (own.choices["features"], typed.choices["features"]) == ("tsfresh_minimal", "raw")
    assert "features" not in own.model


def test_in_the_pipeline_a_model_computes_its_own_features(in_workspace, monkeypatch):
    params = yaml.safe_load((in_workspace / "params.yaml").read_text())
    monkeypatch.setattr(plan, "read_params", lambda: params | {"models": ["knn", "arena_forest"]})
    stages = plan.stage_settings()
    knn, forest = (
        Training.in_pipeline(name, stages[f"train@{name}"], stages["features"])
        for name in ("knn", "arena_forest")
    )
    assert knn.features and not forest.features
    recorded = forest.settings | stages["package"]["config"]
    assert recorded["features"]["_target_"].endswith("MinimalFeatures")
    assert recorded["choices"]["features"] == "tsfresh_minimal"
    experiment = compose(["model=arena_forest"])
    cached = training_of(experiment, "forest", data := Preparation(experiment))
    computed = Training("forest", forest.settings, data.windows, data.splits, data.copies, None)
    np.testing.assert_array_equal(computed.pool.features, cached.pool.features)
