"""`harlab.load_windows`, `Windows`, `evaluate` and `compare`, in a folder that is no workspace."""

import random
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import torch
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.cluster import KMeans
from sklearn.ensemble import AdaBoostClassifier, StackingClassifier
from sklearn.linear_model import LogisticRegression, Ridge, RidgeClassifier
from sklearn.model_selection import (
    FixedThresholdClassifier,
    GridSearchCV,
    GroupKFold,
    TunedThresholdClassifierCV,
)
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from torch import nn

import harlab
from harlab import HarlabError
from harlab.models.network import Network
from harlab.results import Result
from harlab.training.weights import Weights


@pytest.fixture(autouse=True)
def anywhere(tmp_path, tmp_path_factory, small_mirror, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HARLAB_MIRROR", str(small_mirror))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "user cache"))


def arrays(channels=4, people=6, **more):
    """Two classes that the mean of the last channel tells apart."""
    y, who = np.tile(["rest", "move"], people * 20), np.repeat(np.arange(people), 40)
    values = np.random.default_rng(0).normal(size=(len(y), 50, channels))
    values[y == "move", :, -1] += 3
    return harlab.Windows(values, y, who, rate=25, **more)


class Spy(ClassifierMixin, BaseEstimator):
    seen = []

    def fit(self, windows, targets):
        self.seen.append(windows)
        return self

    def predict(self, windows):
        return np.zeros(len(windows), int)


class Constant(BaseEstimator):
    def __init__(self, answer, probability=0.5):
        self.answer, self.probability = answer, probability

    def fit(self, windows, targets):
        random.random(), np.random.rand()
        return self

    def predict(self, windows):
        return np.full(len(windows), self.answer)

    def predict_proba(self, windows):
        return np.full((len(windows), 2), self.probability)


class Watched(GroupKFold):
    seen = []

    def split(self, windows, targets=None, groups=None):
        self.seen.append(pd.Series(groups).value_counts().to_dict())
        return super().split(windows, targets, groups)


class Mean(Network):
    def __init__(self, problem=None):
        super().__init__()
        self.head = nn.Linear(4, 2, bias=False)
        nn.init.zeros_(self.head.weight)

    def forward(self, windows):
        return self.head(20 * (windows.mean(1) - 1.5))


class Spectral(Mean):
    def forward(self, windows):
        return super().forward(torch.fft.rfft(windows, dim=1).real[:, :1] / 50)


@pytest.mark.slow
def test_the_manuals_example_runs_and_leaves_the_folder_empty(checkout, tmp_path):
    (code,) = re.findall(r"```python\n(.*?)```", (checkout / "docs/python.md").read_text(), re.S)
    exec(code, names := {})
    data, table = names["data"], names["table"]
    assert data.X.shape == (len(data.y), 100, 6) and len(set(data.people)) == 5
    assert set(data.y) == {"walking", "upstairs", "downstairs", "sitting", "standing", "lying"}
    assert table["model"].tolist() == ["mine", "cnn"] and table["p"][1] >= 1 / 16
    assert (table["accuracy_low"] < table["accuracy"]).all() and set(table["windows"]) == {
        len(data)
    }
    assert not list(tmp_path.iterdir())


def test_it_gives_the_predictions_of_dvc_repro(workspace, monkeypatch, tmp_path):
    workspace.edit("params.yaml", models=["logistic_regression", "hybrid"])
    workspace.edit("conf/model/hybrid.yaml", epochs=2)
    workspace.repro("package@hybrid")
    monkeypatch.setenv("HARLAB_MIRROR", str(workspace.mirror))
    models = {"logistic_regression": "logistic_regression", "hybrid": "hybrid model.epochs=2"}
    results = harlab.evaluate(models, harlab.load_windows(["wisdm", "uci_har"]), seeds=[0, 1])
    for name, result in results.items():
        theirs = Result.load(str(workspace / f"data/models/{name}")).all_test_predictions()
        pd.testing.assert_frame_equal(result.all_test_predictions(), theirs, check_exact=True)
    table = harlab.compare({"here": results["hybrid"], "dvc": workspace / "data/models/hybrid"})
    assert "Paired on the same" in table.attrs["method"] and table["p"][1] == 1


def test_an_estimator_is_given_training_peoples_windows_as_they_are():
    data, Spy.seen = arrays(channels=6), []
    result = harlab.evaluate({"spy": Spy()}, data, "leave_one_subject_out")["spy"]
    owners = {each.tobytes(): str(who) for each, who in zip(data.X, data.people, strict=True)}
    assert len(Spy.seen) == 6
    for seed, windows in enumerate(Spy.seen):
        trained = {owners[each.tobytes()] for each in windows}
        assert len(trained) == 4 and not trained & set(result.predictions(seed)["person"])


class Watching(nn.Linear):
    seen = []

    def forward(self, windows):
        if self.training:
            self.seen.append(windows.numpy())
        return super().forward(windows.mean(1))


def test_every_model_beside_an_object_gets_the_same_windows_unless_asked():
    data, Spy.seen, Watching.seen = arrays(channels=6), [], []
    data = replace(data, y=np.where(np.arange(len(data)) % 8, "common", "rare"))
    module = Watching(6, 2), "model.epochs=1"
    models = {"spy": Spy(), "module": module, "named": "naive_bayes"}
    models["asked"] = "naive_bayes augment.share=1"
    results = harlab.evaluate(models, data, seeds=[0])
    estimators, modules = (sorted(map(bytes, np.concatenate(e.seen))) for e in (Spy, Watching))
    assert estimators == modules
    augments = [each.config["augment"] for each in results.values()]
    assert [each["share"] for each in augments] == [0, 0, 0, 1] and augments[3]["max_degrees"] == 60


class FromMeans(nn.Module):
    starts = []

    def __init__(self):
        super().__init__()
        self.body = nn.Sequential(nn.Conv1d(4, 8, 1), nn.BatchNorm1d(8)).requires_grad_(False)
        self.head, self.is_new = nn.Sequential(nn.BatchNorm1d(8), nn.Linear(8, 2)), True

    def forward(self, signals):
        if self.training and self.is_new:
            self.starts.append(self.head[1].weight.detach().clone())
            self.is_new = False
        return self.head(self.body(signals).mean(2))


def test_a_pretrained_module_starts_every_fold_and_its_frozen_part_stays():
    torch.manual_seed(0)
    module, FromMeans.starts = FromMeans().eval(), []
    before = {name: each.clone() for name, each in module.state_dict().items()}
    model = module, "+recipe=arena model.epochs=3"
    result = harlab.evaluate({"a": model}, arrays(), seeds=[0, 1])["a"]
    assert (result.config["model"]["patience"], result.export_fault) == (10, "")
    assert [torch.equal(each, before["head.1.weight"]) for each in FromMeans.starts] == [True] * 2
    torch.testing.assert_close(module.state_dict(), before, rtol=0, atol=0)
    after = Weights.load(result.model_file.with_name("weights.safetensors")).tensors
    for name, tensor in before.items():
        assert torch.equal(after[f"module.{name}"], tensor) == name.startswith("body"), name


def test_every_kind_of_model_is_scored_and_those_without_onnx_are_named_first(capfd):
    network = Mean()
    before = network.head.weight.clone()
    models = {"ridge": RidgeClassifier(), "class": Mean, "object": network, "fft": (Spectral, [])}
    results = harlab.evaluate(models, arrays(), seeds=[0], folder="kept")
    first, _, rest = capfd.readouterr().out.partition("training")
    assert "aten::mean" not in first + rest
    assert re.findall(r"(\w+): scored, but not exported", first) == ["ridge", "fft"]
    assert [each.model_file.exists() for each in results.values()] == [False, True, True, False]
    assert torch.equal(network.head.weight, before)
    assert (harlab.compare("kept").set_index("model")["accuracy"][list(models)] > 0.9).all()


def test_45_channels_train_and_what_needs_an_accelerometer_says_so_first(capsys):
    data = arrays(channels=45)
    with pytest.raises(HarlabError, match="needs an accelerometer"):
        harlab.evaluate(["naive_bayes", "upright"], data)
    assert "training" not in capsys.readouterr().out
    results = harlab.evaluate(["naive_bayes", "hybrid model.epochs=1"], data, seeds=[0])
    assert all(each.model_file.exists() for each in results.values())
    assert harlab.compare(results, "naive_bayes")["accuracy"][0] == 1


def test_a_folder_is_loaded_by_its_path(record, tmp_path):
    for person in (1, 2):
        record(tmp_path / f"lab/p{person}/Brisk walk.csv", "walking", person)
    data = harlab.load_windows("lab", 2, "labels", rate=25, pattern="{person}/{activity}.csv")
    assert (data.X.shape, set(data.y)) == ((10, 50, 6), {"brisk_walk"})


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"X": np.zeros((240, 50))}, r"\[window, sample, channel\]"),
        ({"X": np.full((240, 50, 4), np.nan)}, "NaN or infinity in 240 windows"),
        ({"y": [1, 2]}, "y needs an entry for each of 240"),
        ({"people": [None] * 240}, "people has missing"),
        ({"people": ["a", "b", np.nan] * 80}, "people has missing values for 80 windows, first 2"),
        ({"y": np.array(["a", np.nan] * 120)}, "y has missing"),
        ({"y": pd.array([1, None] * 120)}, "y has missing"),
        ({"y": np.ma.masked_equal([0, 1, 2] * 80, 0)}, "y has missing"),
        ({"X": np.ma.masked_less(arrays().X, 0)}, "masked or complex"),
        ({"X": arrays().X.transpose(0, 2, 1)}, r"X.transpose\(0, 2, 1\)"),
        ({"X": arrays(9).X.transpose(0, 2, 1), "channels": ()}, r"\[window, channel, sample\]"),
        ({"channels": set("abcd")}, "give a list"),
        ({"rate": 0}, "rate takes"),
        ({"channels": ["a"]}, "4 different names"),
    ],
)
def test_bad_arrays_are_named(change, fault):
    with pytest.raises(HarlabError, match=fault):
        replace(arrays(), **change)


def test_bad_calls_are_named(tmp_path):
    data = arrays()
    (tmp_path / "knn").mkdir()
    twice = replace(data, X=np.concatenate([data.X[:200], data.X[:40]]))
    for fault, call in {
        "0 and 5 hold the same samples": lambda: harlab.evaluate(["knn"], twice),
        "no model/kmm": lambda: harlab.evaluate(["kmm"], data),
        "decided by the data": lambda: harlab.evaluate(["knn window.seconds=1"], data),
        "an estimator object": lambda: harlab.evaluate({"a": RidgeClassifier}, data),
        "knn is no result": lambda: harlab.evaluate(["knn"], data, folder="."),
        "no dataset/nothing": lambda: harlab.load_windows("nothing"),
        "Ridge is a regressor": lambda: harlab.evaluate([make_pipeline(Ridge())], data),
        "KMeans is a clusterer": lambda: harlab.evaluate([KMeans(2)], data),
        "one class for each window": lambda: harlab.evaluate([Constant(0.5)], data),
        "NaN for probabilities": lambda: harlab.evaluate([Constant(0, np.nan)], data),
        "class_weight names labels": lambda: harlab.evaluate(
            [RidgeClassifier(class_weight={1: 9})], replace(data, y=(data.y == "rest") + 1)
        ),
        "features has no effect": lambda: harlab.evaluate([(Spy(), "features=raw"), "knn"], data),
        "model.epochs has no": lambda: harlab.evaluate([Spy()], data, overrides="model.epochs=1"),
        "would replace knn": lambda: harlab.evaluate(["knn"], data, overrides=["model=svm"]),
        "a list of strings": lambda: harlab.evaluate([("name", Spy())], data),
        "workers": lambda: harlab.evaluate(["knn"], data, workers=-1),
        "give it once": lambda: harlab.load_windows("wisdm", 2, overrides=["window.seconds=3"]),
        "cannot be in overrides": lambda: harlab.load_windows("wisdm", overrides="dataset=[sens]"),
        "could take second": lambda: harlab.load_windows("wisdm", second=2),
    }.items():
        with pytest.raises(HarlabError, match=fault):
            call()


def test_an_estimators_own_predict_is_scored():
    eager = FixedThresholdClassifier(LogisticRegression(), threshold=0.0)
    tested = harlab.evaluate({"a": eager}, arrays(), seeds=[0])["a"].predictions(0)
    assert set(tested["predicted"]) == {1} and (tested["p_move"] > 0.5).mean() == 0.5


def test_a_threshold_in_a_config_is_scored_and_gets_no_file_that_would_ignore_it():
    threshold = (
        "logistic_regression",
        "~model.estimator",
        "+model.estimator={_target_:sklearn.model_selection.FixedThresholdClassifier,threshold:0.0,"
        "estimator:{_target_:sklearn.linear_model.LogisticRegression}}",
    )
    result = harlab.evaluate({"a": threshold}, arrays(), seeds=[0])["a"]
    assert set(result.predictions(0)["predicted"]) == {1}
    assert "most probable class" in result.export_fault and not result.model_file.exists()


def search():
    return GridSearchCV(LogisticRegression(), {"C": [1, 2]}, cv=Watched(2))


@pytest.mark.parametrize(
    ("model", "people"),
    [
        (search(), {4}),
        (make_pipeline(StandardScaler(), search()), {4}),
        (GridSearchCV(AdaBoostClassifier(), {"n_estimators": [2]}, cv=Watched(2)), {4}),
        (StackingClassifier([("a", LogisticRegression())], cv=Watched(2)), {4}),
        (TunedThresholdClassifierCV(search(), cv=Watched(2)), {4, 2}),
    ],
)
def test_an_inner_cross_validation_gets_the_training_people(model, people):
    Watched.seen = []
    tested = harlab.evaluate({"a": model}, arrays(), "leave_one_subject_out", seeds=[0])["a"]
    assert set(map(len, Watched.seen)) == people
    assert {count for each in Watched.seen for count in each.values()} == {40}
    assert not set().union(*Watched.seen) & set(tested.predictions(0)["person"])


def test_a_list_drops_nothing_and_the_callers_generators_stay_as_they_were():
    def draws(between):
        random.seed(1), np.random.seed(1), torch.manual_seed(1)
        found = between()
        return found, (random.random(), np.random.rand(), torch.rand(1).item())

    models = ["knn", Constant(0), Constant(1), (Mean, "model.epochs=1")]
    results, after = draws(lambda: harlab.evaluate(models, arrays(), seeds=[0]))
    assert list(results) == ["knn", "Constant", "Constant (2)", "Mean model.epochs=1"]
    assert after == draws(list)[1]


def test_names_that_are_alike_keep_their_own_results_across_calls(tmp_path):
    for name, answer in (("acc+gyro", 0), ("acc/gyro", 0), ("ACC gyro", 0), ("acc/gyro", 1)):
        harlab.evaluate({name: Constant(answer)}, arrays(), seeds=[0], folder="kept")
    kept = map(Result.load, (tmp_path / "kept").glob("[!.]*"))
    answers = [(each.name, each.predictions(0)["predicted"].max()) for each in kept]
    assert sorted(answers) == [("ACC gyro", 0), ("acc+gyro", 0), ("acc/gyro", 1)]


def test_more_channels_than_samples_are_taken_if_named_or_smooth_in_time():
    noise = np.random.default_rng(0).normal(size=(4, 25, 45))
    rest = {"y": [0, 1] * 2, "people": ["a", 1, 1.0, "1"], "rate": 25}
    assert len(harlab.Windows(noise.cumsum(1), **rest).channels) == 45
    named = harlab.Windows(noise, **rest, channels=[f"c{n}" for n in range(45)])
    assert named.people.tolist() == ["a", "1", "1", "1"]
