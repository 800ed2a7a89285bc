"""Data with other channels than an accelerometer's and a gyroscope's."""

import numpy as np
import pytest
import torch
from preparing import learner_of, prepare

from harlab.augment.transforms import rotate
from harlab.channels import numbered, triads
from harlab.conventions import CHANNELS
from harlab.datasets.swimming import ALL_CHANNELS
from harlab.errors import HarlabError
from harlab.features.basic import BasicFeatures
from harlab.pipeline.compose import compose
from harlab.windows.window_set import Problem, WindowSet

# A barometer and a magnetometer come first, so nothing may count on its place.
SHUFFLED = ["pressure", "mag_x", "mag_y", "mag_z", *CHANNELS]
READ_ANYTHING = ["hybrid", "separable_cnn", "cnn_lstm", "tcn", "resnet", "mini_rocket", "two_level"]
READ_SIX_AXES = ["upright", "everyday", "mhart_small", "worn_cnn"]


def problem(channels):
    return Problem("labels", ["a", "b"], list(channels), 50, 150, 75)


def network(model, channels):
    torch.manual_seed(0)
    return learner_of(compose([f"model={model}"])).build(problem(channels))


@pytest.mark.parametrize(
    ("names", "found"),
    [
        ("t ax ay az gx gy gz", [("acc", 0, 1), ("gyr", 0, 4)]),
        ("T_xacc T_yacc T_zacc T_xmag T_ymag T_zmag", [("acc", 0, 0), ("mag", 0, 3)]),
        (
            "a_acc_x a_acc_y a_acc_z b_acc_x b_acc_y b_acc_z b_gyro_x b_gyro_y b_gyro_z",
            [("acc", 0, 0), ("acc", 1, 3), ("gyr", 1, 6)],
        ),
        ("pos_x pos_y pos_z acc_x acc_y", []),
    ],
)
def test_sensors_are_told_by_their_names(names, found):
    assert triads(names.split()) == found


def test_rotation_turns_a_devices_sensors_together_and_leaves_the_rest():
    windows = np.random.default_rng(0).normal(size=(5, 9, 10)).astype(np.float32)
    turned = rotate(windows, SHUFFLED, np.random.default_rng(0))
    angles = [(each[..., 1:4] * each[..., 4:7]).sum(2) for each in (windows, turned)]
    np.testing.assert_allclose(*angles, atol=1e-5)
    assert (turned[..., 0] == windows[..., 0]).all() and (turned != windows)[..., 1:].all()


@pytest.mark.parametrize(("channels", "count"), [(SHUFFLED, 56), (numbered(45), 180)])
def test_the_basic_features_cover_every_channel(channels, count):
    features = BasicFeatures(problem(channels))
    assert features(torch.ones(2, 150, len(channels))).shape[1] == features.count == count


@pytest.mark.parametrize("model", [*READ_ANYTHING, "three_branch"])
def test_a_general_network_learns_from_any_channels(in_workspace, model):
    for channels in [SHUFFLED] if model == "three_branch" else [numbered(45), ["pressure"]]:
        windows = torch.randn(4, 150, len(channels))
        assert network(model, channels).loss(windows, torch.tensor([0, 1, 0, 1])).isfinite()


@pytest.mark.parametrize("model", READ_SIX_AXES)
def test_a_network_for_motion_finds_its_sensors_or_says_that_it_lacks_them(in_workspace, model):
    windows, targets = torch.randn(4, 150, 10), torch.tensor([0, 1, 0, 1])
    own, usual = network(model, SHUFFLED).eval(), network(model, CHANNELS).eval()
    torch.testing.assert_close(own(windows), usual(windows[..., 4:]))
    assert own.loss(windows, targets).isfinite()
    assert network(model, CHANNELS[:3]).loss(windows[..., :3], targets).isfinite()
    with pytest.raises(HarlabError, match="needs an accelerometer's three axes"):
        network(model, numbered(6))


def test_swimming_has_its_own_labels_and_11_channels(in_workspace):
    overrides = ["dataset=[swimming]", "task=labels", "task.ignore=[miscellaneous]"]
    windows = WindowSet.load(prepare(compose(overrides), with_features=True).windows)
    assert windows.problem.channels == list(ALL_CHANNELS)
    assert windows.problem.classes == ["swimming_breaststroke", "swimming_freestyle"]
    assert windows.values[..., 9].mean() == pytest.approx(1013, abs=1)
    assert np.linalg.norm(windows.values[..., :3].mean(1), axis=1).mean() == pytest.approx(
        1, abs=0.1
    )
