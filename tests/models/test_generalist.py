"""One configuration for any channels, rate and window, and the rich features beside it."""

import numpy as np
import onnxruntime
import pytest
import torch
from preparing import learner_of
from scipy import stats

from harlab.augment.transforms import rotate
from harlab.augment.variations import Variations
from harlab.channels import numbered
from harlab.conventions import CHANNELS
from harlab.features.rich import RichFeatures
from harlab.features.sensor_signals import SensorSignals
from harlab.features.signal_statistics import SignalStatistics
from harlab.pipeline.compose import compose
from harlab.training.graphs import module_graph
from harlab.training.networks import fitted
from harlab.windows.window_set import Problem

pytestmark = pytest.mark.usefixtures("in_workspace")


def devices(count, sensors=("acc", "gyro", "mag")):
    return [f"d{n}_{sensor}_{axis}" for n in range(count) for sensor in sensors for axis in "xyz"]


def problem(channels, rate=50, samples=150, classes=3):
    return Problem("labels", list(numbered(classes)), list(channels), rate, samples, samples // 2)


def noise(of, count=16):
    shape = count, of.samples, len(of.channels)
    return torch.randn(shape, generator=torch.Generator().manual_seed(0)) + 0.5


def calibrated(of, windows):
    torch.manual_seed(0)
    network = learner_of(compose(["model=generalist"])).build(of)
    network.calibrate([(windows, torch.zeros(len(windows)))])
    return network


def run(graph, windows):
    session = onnxruntime.InferenceSession(graph.SerializeToString())
    return session.run(None, {"window": windows})[0]


SHAPES = {
    "one channel of eight samples": problem(["pressure"], 1, 8, 2),
    "a gyroscope alone": problem(["gyro_x", "gyro_y", "gyro_z", "light"], 32, 33),
    "five devices": problem(devices(5), 25, 75, 19),
    "ten devices": problem(devices(10, ("acc", "gyro")), 100, 1000, 50),
    "250 channels": problem([*devices(27), *numbered(7)], 30, 90, 18),
    "half a minute": problem(CHANNELS, 99, 2970, 60),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_any_input_gives_one_small_file_that_agrees(shape):
    windows = noise(of := SHAPES[shape], 4)
    network = calibrated(of, windows)
    assert network.loss(windows, torch.tensor([0, 1, 0, 1])).isfinite()
    model = fitted(network, of, [])
    graph = model.to_onnx()
    assert graph.ByteSize() < 990_000  # Its metadata takes a few KB more.
    inputs = np.concatenate([windows.numpy(), np.zeros_like(windows[:1].numpy())])
    np.testing.assert_allclose(run(graph, inputs), model.predict(inputs), atol=1e-4)


def test_the_units_of_the_channels_do_not_matter():
    windows = noise(of := problem([*CHANNELS, "pressure"]))
    other = windows * torch.tensor([9.81] * 3 + [57.3] * 3 + [0.1]) + torch.tensor([0] * 6 + [1013])
    logits = [calibrated(of, each).eval()(each) for each in (windows, other)]
    torch.testing.assert_close(*logits, atol=1e-3, rtol=0)


def test_only_the_axes_change_when_each_device_is_turned():
    of = problem([*devices(2), "light"])
    turned = torch.from_numpy(rotate(noise(of).numpy(), of.channels, np.random.default_rng(0)))
    before, after = (SensorSignals(of.channels)(e.transpose(1, 2)) for e in (noise(of), turned))
    assert not torch.allclose(before[0], after[0], atol=0.1)
    torch.testing.assert_close(before[1:], after[1:], atol=1e-3, rtol=0)


@pytest.mark.parametrize("seconds", [3, 12])
def test_the_statistics_are_those_of_their_names(seconds):
    time = torch.arange(50 * seconds) / 50
    signal = (
        1 + torch.sin(2 * torch.pi * 3 * time) + 0.1 * noise(problem("a", 50, len(time)), 1)[0].T
    )
    mean, log_deviation, *_, log_kurtosis = SignalStatistics(len(time), 50)(signal[None])[0, 0, :6]
    assert mean.item() == pytest.approx(signal.mean().item(), abs=1e-5)
    assert log_deviation.exp().item() == pytest.approx(signal.numpy().std(), abs=2e-3)
    kurtosis = stats.kurtosis(signal[0], fisher=False)
    assert log_kurtosis.exp().item() - 0.1 == pytest.approx(kurtosis, abs=0.02)
    # The sixth band is from 2.5 to 3.5 Hz.
    assert SignalStatistics(len(time), 50)(signal[None])[0, 0, 8:].argmax() == 5


@pytest.mark.parametrize(("channels", "count"), [(CHANNELS, 402), (numbered(2), 44)])
def test_the_rich_features_take_any_channels_and_export(channels, count):
    features, windows = RichFeatures(of := problem(channels)), noise(problem(channels))
    assert features(windows).shape == (16, count)
    exported = run(module_graph(features, of), windows.numpy())
    np.testing.assert_allclose(exported, features(windows), atol=1e-3)


def test_only_the_named_classes_are_turned_in_any_way():
    of = problem(CHANNELS, classes=2)
    upright, targets = torch.zeros(400, 150, 6), torch.arange(400) % 2
    upright[..., 2] = upright[..., 5] = 1
    torch.manual_seed(0)
    varied = Variations(of, 1.15, 0.1, 1.15, 30, {of.classes[1]: 1, "absent": 1})(upright, targets)
    degrees = varied[:, 0, 2].acos().rad2deg()
    assert 25 < degrees[targets == 0].max() <= 30 and degrees[targets == 1].max() > 150
    # A gyroscope turns with its accelerometer, and its rate follows the pace.
    speeds = (varied[:, 0, :3] * varied[:, 0, 3:]).sum(1)
    torch.testing.assert_close(varied[:, 0, 3:], varied[:, 0, :3] * speeds[:, None])
    assert 1 / 1.15 <= speeds.min() < 0.9 < 1.1 < speeds.max() <= 1.15


@pytest.mark.parametrize(("windows", "drawn"), [(40, 130 * 64), (20_000, 20_000), (10**6, 27_000)])
def test_the_budget_in_steps_is_bounded_whatever_the_amount_of_data(windows, drawn):
    class Fold:
        train = range(windows)

    assert learner_of(compose(["model=generalist"])).epoch_size(Fold) == drawn
