"""Our own model ignores orientation by construction, and exports to a small, faithful graph."""

from dataclasses import replace
from functools import partial

import numpy as np
import onnxruntime
import pytest
import torch
from preparing import prepare
from scipy.spatial.transform import Rotation

from harlab.conventions import CHANNELS
from harlab.evaluation.scores import seed_scores
from harlab.experiments.run import run_experiment
from harlab.export.parity import check_parity
from harlab.features.gravity_frame import GravityFrame, gravity_signals
from harlab.pipeline import targets
from harlab.pipeline.compose import compose
from harlab.runtime import Graph, ModelInfo
from harlab.training.graphs import module_graph
from harlab.training.muon import Muon, orthogonalised
from harlab.windows.window_set import Problem, WindowSet

PROBLEM = Problem("met", ["sedentary", "light", "moderate", "vigorous"], [*CHANNELS], 50, 150, 75)
near = partial(torch.testing.assert_close, atol=1e-4, rtol=0)


@pytest.fixture(autouse=True)
def _seeded():
    torch.manual_seed(0)


@pytest.fixture
def build(in_workspace):
    learner = targets.build("model", compose(["model=upright"]).model)
    return lambda problem, **changes: replace(learner, **changes).build(problem)


@pytest.mark.parametrize("gravity", [0, 0.6, 1])
@pytest.mark.parametrize("mirror", [1, -1])
def test_the_frame_ignores_rotation_and_sign(gravity, mirror):
    acceleration = 0.4 * torch.randn(16, 3, 75) + torch.tensor([[0], [gravity], [0]])
    turns = mirror * torch.tensor(Rotation.random(16, rng=0).as_matrix()).float()
    near(gravity_signals(turns @ acceleration), gravity_signals(acceleration))


@pytest.mark.parametrize("gravity", [0, 1])
def test_the_frame_finds_up_with_or_without_gravity(gravity):
    impacts = torch.sin(torch.arange(75) / 2).clamp(min=0) ** 3
    bounce = impacts - impacts.mean()
    up = torch.tensor([[0.6], [0], [-0.8]])
    signals = gravity_signals((up * (gravity + bounce))[None])
    near(signals["vertical"][0, 0], bounce, atol=1e-3)
    assert signals["sway"].max() < 0.02
    assert (signals["has_gravity"] == gravity).all()


def test_strength_is_the_logarithm_of_the_motions_size():
    frame = GravityFrame(PROBLEM, ["strength"])
    bounce = torch.sin(torch.arange(150) * torch.pi / 15)[None, :, None]
    weak, strong = (frame((1 + size * bounce) * torch.eye(6)[2])[0] for size in (0.4, 0.8))
    near((strong - weak)[:, 0].exp(), torch.full([150], 2.0), atol=0.03)


def test_the_gyroscope_is_not_read(build):
    network, windows = build(PROBLEM).eval(), torch.randn(4, 150, 6)
    assert torch.equal(network(windows), network(windows * torch.tensor([1, 1, 1, 0, 0, 0])))


def test_priors_shift_the_answer_but_not_the_loss(build):
    windows, classes, logits, losses = torch.randn(8, 150, 6), torch.arange(8) % 4, [], []
    for priors in ({}, {"moderate": -2}):
        torch.manual_seed(1)
        network = build(PROBLEM, log_priors=priors)
        losses.append(network.loss(windows, classes))
        logits.append(network.eval()(windows))
    assert losses[0] == losses[1]
    near(logits[1] - logits[0], torch.tensor([0.0, 0, -2, 0]).expand(8, 4))


@pytest.mark.parametrize(
    ("rate", "samples", "devices"), [(20, 100, 1), (25, 8, 1), (25, 50, 2), (100, 255, 1)]
)
def test_other_windows_and_tasks_train_and_export(build, rate, samples, devices):
    problem = Problem("other", ["a", "light", "c"], [*CHANNELS] * devices, rate, samples, samples)
    network, windows = build(problem), torch.randn(64, samples, 6 * devices)
    network.loss(windows, torch.arange(64) % 3).backward()
    assert all(weights.grad.isfinite().all() for weights in network.parameters())
    session = onnxruntime.InferenceSession(module_graph(network, problem).SerializeToString())
    (logits,) = session.run(None, {"window": windows.numpy()})
    near(torch.from_numpy(logits), network(windows))


def test_it_learns_and_exports_a_small_faithful_graph(in_workspace, tmp_path):
    experiment = compose(["model=upright", "seeds=[0]", "model.epochs=6", "model.batch_size=16"])
    result = run_experiment(experiment, tmp_path / "result", "upright")
    scores = seed_scores(result, 0)
    assert scores["macro_f1"] > 0.6
    assert scores["rotated_accuracy"] == scores["accuracy"]
    graph, windows = Graph(result.model_file), WindowSet.load(prepare(experiment).windows).values
    assert check_parity(graph, result, windows, batch_size=1).passed
    assert result.model_file.stat().st_size <= 300_000
    assert graph.run(np.zeros((1, 150, 6), np.float32)).sum() == pytest.approx(1)
    properties = graph.session.get_modelmeta().custom_metadata_map
    assert ModelInfo.from_properties(properties).accepts_no_gravity


def test_orthogonalising_evens_out_singular_values():
    matrix = torch.randn(8, 40) * torch.logspace(-1.5, 0, 8)[:, None]
    values = torch.linalg.svdvals(orthogonalised(matrix))
    assert 0.6 < values.min() <= values.max() < 1.3


def test_muon_fits_kernels_and_biases():
    wanted, layer = torch.nn.Conv1d(2, 3, 3), torch.nn.Conv1d(2, 3, 3)
    signals = torch.randn(32, 2, 20)
    optimizer = Muon(layer.parameters(), lr=0.01, weight_decay=0)
    for _ in range(200):
        optimizer.zero_grad()
        (layer(signals) - wanted(signals).detach()).square().mean().backward()
        optimizer.step()
    near(layer.state_dict(), wanted.state_dict(), atol=0.03)


def test_a_relative_frame_takes_the_size_out_of_motion():
    frame = GravityFrame(PROBLEM, ["vertical"], relative=True)
    windows, up = torch.zeros(2, PROBLEM.samples, 6), torch.sin(torch.arange(PROBLEM.samples) / 4)
    windows[..., 2] = 1 + up * torch.tensor([[0.5], [1.0]])
    gentle, strong = frame(windows)
    torch.testing.assert_close(gentle, strong, atol=0.05, rtol=0)
