"""Nothing of a test person reaches training: not a window, a copy, or a scaler's statistic."""

import numpy as np
import pandas as pd
import pytest
from preparing import prepare

from harlab.augment.offline import AugmentedWindows
from harlab.features.basic import BasicFeatures
from harlab.features.extraction import apply_in_chunks
from harlab.models.network import Standardise
from harlab.pipeline import targets
from harlab.pipeline.compose import compose
from harlab.training.batches import Batches, balanced_weights
from harlab.training.examples import Pool
from harlab.windows.splits import Splits
from harlab.windows.window_set import WindowSet


@pytest.fixture
def prepared(in_workspace):
    paths = prepare(compose())
    windows = WindowSet.load(paths.windows)
    return windows, AugmentedWindows.load(paths.copies), Splits.load(paths.splits, windows.index)


def fold_of(windows, copies, split):
    extractor = BasicFeatures(windows.problem)
    features = apply_in_chunks(extractor, np.concatenate([windows.values, copies.values]))
    return Pool(windows, copies, features, extractor).fold(split)


def test_training_gets_the_windows_and_copies_of_training_people_only(prepared):
    windows, copies, splits = prepared
    people, names = pd.factorize(windows.index["person"])
    windows.values[:] = people[:, None, None]
    copies.values[:] = people[copies.origins, None, None]
    for seed in splits.seeds:
        split = splits.of(seed)
        fold = fold_of(windows, copies, split)
        seen = names[fold.train.windows(np.arange(len(fold.train)))[:, 0, 0].astype(int)]
        assert list(seen) == list(fold.train.index["person"])
        assert set(seen) == set(names[people[split.train]])
        assert not set(seen) & set(names[people[[*split.test, *split.validation]]])
        assert fold.train.index["is_copy"].sum() == np.isin(copies.origins, split.train).sum() > 0
        assert not fold.validation.index["is_copy"].any()


@pytest.mark.parametrize(
    "model", [["model=logistic_regression"], ["model=hybrid", "model.epochs=1"]]
)
def test_changing_everyone_outside_training_changes_nothing_that_is_fitted(prepared, model):
    windows, copies, splits = prepared
    split, probe = splits.of(0), windows.values[:50].copy()
    learner = targets.build("model", compose(model).model)

    def answers():
        return learner.fit(fold_of(windows, copies, split), 0, {}).predict(probe)

    before = answers()
    windows.values[[*split.test, *split.validation]] += 5
    copies.values[~np.isin(copies.origins, split.train)] += 5
    np.testing.assert_array_equal(answers(), before)
    windows.values[split.train[0]] += 5
    assert not np.array_equal(answers(), before)


def test_a_networks_scaler_holds_the_training_statistics(prepared):
    windows, copies, splits = prepared
    train = fold_of(windows, copies, splits.of(0)).train
    network = targets.build("model", compose(["model=tcn"]).model).network(windows.problem)
    network.calibrate(Batches(train, 100))
    (scaler,) = (each for each in network.modules() if isinstance(each, Standardise))
    values = train.windows(np.arange(len(train))).astype(float)
    np.testing.assert_allclose(scaler.mean[:, 0], values.mean((0, 1)), atol=1e-6)
    np.testing.assert_allclose(scaler.deviation[:, 0], values.std((0, 1)), atol=1e-6)


def test_balancing_shares_chances_level_by_level():
    index = pd.DataFrame({"target": [0, 0, 0, 1], "person": ["a", "a", "b", "a"]})
    assert balanced_weights(index, ["target", "person"]).tolist() == [0.125, 0.125, 0.25, 0.5]
    # By the roots of the people's sizes, the first class's half is split 2 to 1.
    index = pd.DataFrame({"target": [0] * 5 + [1], "person": [*"aaaa", "b", "c"]})
    halfway = balanced_weights(index, ["target", "person"], evenness=0.5)
    assert halfway.tolist() == pytest.approx([1 / 12] * 4 + [1 / 6, 1 / 2])
