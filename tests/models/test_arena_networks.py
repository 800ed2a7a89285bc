"""The baselines of WHAR Arena, and its training recipe."""

from dataclasses import replace

import numpy as np
import onnxruntime
import pytest
import torch
from preparing import first_fit, learner_of
from sklearn.metrics import f1_score
from sklearn.utils.class_weight import compute_class_weight

from harlab.channels import numbered
from harlab.errors import HarlabError
from harlab.pipeline.compose import compose
from harlab.training.networks import fitted
from harlab.windows.window_set import Problem

pytestmark = pytest.mark.usefixtures("in_workspace")

# Channels, samples and classes, and the counts of teco-kit/whar-models for each.
SHAPES = [(3, 60, 6), (45, 75, 19), (6, 150, 12)]
PARAMETERS = {
    "deep_conv_lstm": [359_750, 1_737_683, 458_828],
    "tinyhar": [83_367, 186_612, 184_109],
    "tinierhar": [4_981, 37_666, 7_483],
    "cnn_har": [39_566, 380_779, 65_972],
    "attend_discriminate": [297_928, 1_331_797, 372_430],
}


def problem(channels, samples, classes):
    return Problem("t", list(numbered(classes)), list(numbered(channels)), 25, samples, samples)


@pytest.mark.parametrize("model", PARAMETERS)
def test_it_has_as_many_parameters_as_the_arenas(model):
    learner = learner_of(compose([f"model={model}"]))
    networks = [learner.build(problem(*shape)) for shape in SHAPES]
    assert [sum(p.numel() for p in each.parameters()) for each in networks] == PARAMETERS[model]


@pytest.mark.parametrize(("channels", "samples"), [(1, 3), (2, 33)])
@pytest.mark.parametrize("model", PARAMETERS)
def test_it_learns_from_any_windows_in_any_unit_and_exports(model, channels, samples):
    torch.manual_seed(0)
    task, learner = problem(channels, samples, 2), learner_of(compose([f"model={model}"]))
    network, targets = learner.build(task), torch.arange(64) % 2
    windows = 1000 + 10 * (torch.randn(64, samples, channels) + 6 * targets[:, None, None])
    network.calibrate([(windows[:16], None)])
    optimizer = learner.optimizer(network.parameters())
    for _ in range(40):
        optimizer.zero_grad()
        network.loss(windows[:16], targets[:16]).backward()
        optimizer.step()
    trained, unseen = fitted(network, task, []), windows[16:].numpy()
    expected = trained.predict(unseen)
    assert (expected.argmax(1) == targets[16:].numpy()).mean() > 0.9
    session = onnxruntime.InferenceSession(trained.to_onnx().SerializeToString())
    for size in (1, 48):
        (actual,) = session.run(None, {"window": unseen[:size]})
        np.testing.assert_allclose(actual, expected[:size], atol=1e-4)


@pytest.mark.parametrize("model", ["hybrid", "mhart_small", "upright", "resnet"])
def test_the_recipe_replaces_a_networks_own_training_but_not_its_size(model):
    own, arena = (compose([f"model={model}", "budget=full", *r]) for r in ([], ["+recipe=arena"]))
    baseline = compose(["model=tinierhar"]).model
    assert arena.model.items() >= (baseline | {"network": own.model["network"]}).items()
    learner = learner_of(arena)
    assert not (learner.balance or learner.clip_norm or learner.imitations)
    assert arena.augment["share"] == 0


def test_the_recipe_weighs_classes_and_keeps_the_epoch_with_the_best_macro_f1():
    fit = first_fit(compose(["model=tcn", "+recipe=arena", "model.patience=2", "frame=device"]))
    learner, fold = fit.learner(), fit.pool().fold(fit.split)
    trained = learner.fit(fold, 0, {})
    scores = [point["val_macro_f1"] for point in trained.curves]
    assert len(scores) == np.argmax(scores) + 1 + 2 < 100
    assert learner.final_trainer([trained.curves])["max_epochs"] == np.argmax(scores) + 1
    targets = fold.validation.targets
    windows = fold.validation.windows(np.arange(len(targets)))
    probabilities = trained.predict(windows)
    assert f1_score(targets, probabilities.argmax(1), average="macro") == pytest.approx(max(scores))
    weights = compute_class_weight("balanced", classes=np.arange(4), y=fold.train.targets)[targets]
    losses = -np.log(probabilities[np.arange(len(targets)), targets])
    loss = trained.network.loss(torch.tensor(windows), torch.tensor(targets)).item()
    assert loss == pytest.approx(np.average(losses, weights=weights), rel=1e-4)
    assert loss != pytest.approx(losses.mean(), rel=1e-2)


def test_settings_that_would_have_no_effect_are_refused():
    learner = learner_of(compose(["model=two_level", "+recipe=arena"]))
    with pytest.raises(HarlabError, match="TwoLevel has a loss of its own"):
        learner.check(problem(6, 150, 2), torch.nn.Identity())
    with pytest.raises(HarlabError, match="monitor takes val_loss or val_macro_f1"):
        replace(learner, monitor="f1")
