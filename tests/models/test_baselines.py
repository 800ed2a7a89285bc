"""The time-series baselines against what is published of them."""

from dataclasses import replace

import pytest
import torch

from harlab.conventions import CHANNELS
from harlab.models.mini_rocket import MiniRocket
from harlab.pipeline import targets
from harlab.pipeline.compose import compose
from harlab.pipeline.networks import load_network
from harlab.training.weights import Weights
from harlab.windows.window_set import Problem

PROBLEM = Problem("t", ["a", "b"], list(CHANNELS), 50, 150, 75)


@pytest.mark.parametrize(
    ("model", "weights"), [("inception_time", 455_490 + 128 * 128), ("resnet", 479_490)]
)
def test_the_full_budget_has_the_usual_size(in_workspace, model, weights):
    """As tsai counts them for three channels. Unlike its authors', its InceptionTime lacks a
    projection in the last shortcut.
    """
    learner = targets.build("model", compose([f"model={model}", "budget=full"]).model)
    network = learner.build(replace(PROBLEM, channels=PROBLEM.channels[:3]))
    assert sum(each.numel() for each in network.parameters()) == weights


def test_resnet_weights_with_a_projection_in_every_block_load(in_workspace, tmp_path):
    """The settings and the tensor are those that harlab 1.1.0 stored."""
    settings = compose(["model=resnet", "~model.network.always_project"]).model
    network = targets.build("model", settings).build(PROBLEM).eval()
    assert network.state_dict()["blocks.2.shortcut.0.weight"].shape == (32, 32, 1, 1)
    Weights.of(network, PROBLEM, settings).save(tmp_path / "weights")
    windows = torch.randn(4, 150, 6)
    assert torch.equal(load_network(tmp_path / "weights")(windows), network(windows))


def test_mini_rocket_counts_the_share_of_outputs_above_a_threshold():
    torch.manual_seed(0)
    network, windows = MiniRocket(PROBLEM, 10_000, None), torch.randn(16, 150, 6)
    network.calibrate([(windows, None)])
    assert [name for name, _ in network.named_parameters()] == ["head.weight", "head.bias"]
    assert network.head.in_features == 9996
    assert [network.dilations[end].dilation for end in (0, -1)] == [1, 149 // 8]

    layer, signals = network.dilations[2], network.input(windows.transpose(1, 2))
    assert len(layer.kernels.unique(dim=0)) == 84 and not layer.kernels.sum(1).any()
    shares, step = layer(signals).view(16, 84, -1), layer.dilation
    for kernel, ends in ((4, 4 * step), (5, 0)):
        summed = torch.nn.functional.pad(layer.channels[kernel] @ signals, [4 * step] * 2)
        taps = [summed[:, tap * step :][:, :150] for tap in range(9)]
        output = (torch.stack(taps, 2) @ layer.kernels[kernel])[:, ends : 150 - ends]
        # A threshold counts from the middle of its ramp.
        expected = (output[:, None] > layer.thresholds[kernel] + 0.5).float().mean(2)
        torch.testing.assert_close(shares[:, kernel], expected, atol=0.015, rtol=0)
    # Thresholds are quantiles that spread evenly.
    assert shares.mean(0).flatten().quantile(0.25).item() == pytest.approx(0.25, abs=0.05)
