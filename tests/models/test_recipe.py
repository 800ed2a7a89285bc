"""Any network takes any frame and online augmentation, and trains on any device."""

from pathlib import Path

import numpy as np
import pytest
import torch
import yaml
from preparing import learner_of, prepare

from harlab.augment.transforms import rotate
from harlab.conventions import CHANNELS
from harlab.experiments.run import run_experiment
from harlab.export.parity import check_parity
from harlab.pipeline.compose import compose
from harlab.runtime import Graph
from harlab.windows.window_set import Problem, WindowSet

pytestmark = pytest.mark.usefixtures("in_workspace")

PROBLEM = Problem("met", ["sedentary", "light", "moderate", "vigorous"], [*CHANNELS], 50, 150, 75)
FILES = sorted((Path(__file__).parents[2] / "conf/model").glob("*.yaml"))
NETWORKS = [file.stem for file in FILES if "network" in yaml.safe_load(file.read_text())]
RECIPE = ["frame=gravity", "imitations=strangers"]


def build(*overrides):
    learner = learner_of(compose(overrides))
    torch.manual_seed(0)
    return learner.build(PROBLEM)


def some_windows():
    torch.manual_seed(0)
    return 0.3 * torch.randn(8, 150, 6) + torch.tensor([0, 1, 0, 0, 0, 0])


@pytest.mark.parametrize("name", NETWORKS)
def test_any_network_learns_from_imitations_in_the_frame_of_gravity(name):
    network, windows, classes = build(f"model={name}", *RECIPE), some_windows(), torch.arange(8) % 4
    network.calibrate([(windows, classes)])
    network.loss(windows, classes).backward()
    assert all(each.grad.isfinite().all() for each in network.parameters() if each.grad is not None)
    turned = torch.from_numpy(rotate(windows.numpy(), CHANNELS, np.random.default_rng(0)))
    torch.testing.assert_close(network.eval()(turned), network(windows), atol=2e-3, rtol=0)
    # The one's own loss is random too, and the other's first predictions are uniform.
    if name not in ("worn_cnn", "mini_rocket"):
        plain = build(f"model={name}", "frame=gravity", "imitations=none").eval()
        assert plain.loss(windows, classes) == plain.loss(windows, classes)
        assert network.loss(windows, classes) != network.loss(windows, classes)


@pytest.mark.parametrize("recipe", [[], [*RECIPE, "gyroscope=false"]], ids=["own", "given"])
@pytest.mark.parametrize("name", NETWORKS)
def test_no_network_makes_a_tensor_on_another_device(name, recipe):
    network, windows = build(f"model={name}", *recipe).to("meta"), some_windows().to("meta")
    logits = network(windows)
    logits.sum().backward()
    assert (logits.device.type, logits.shape) == ("meta", (8, 4))
    # Online augmentation needs the targets' values, which `meta` does not hold.
    if imitate := getattr(network, "imitate", None):
        assert imitate(windows, torch.arange(8) % 4).is_meta


def test_a_choice_replaces_the_part_that_upright_brings():
    windows = some_windows()
    turned = windows.roll(1, dims=2)[..., [1, 2, 3, 4, 5, 0]][..., [1, 2, 0, 4, 5, 3]]
    own, chosen = build("model=upright").eval(), build("model=upright", "frame=device").eval()
    torch.testing.assert_close(own(turned), own(windows), atol=1e-4, rtol=0)
    assert not torch.allclose(chosen(turned), chosen(windows), atol=1e-4)
    assert chosen.imitate.removes_gravity


@pytest.mark.parametrize("model", [["model=mhart_small", "model.epochs=1"], ["model=naive_bayes"]])
@pytest.mark.parametrize("recipe", [RECIPE, ["gyroscope=false"]], ids=["gravity", "no gyroscope"])
def test_the_recipe_is_in_the_exported_graph(tmp_path, model, recipe):
    experiment = compose(["seeds=[0]", "dataset=[motionsense]", *model, *recipe])
    result = run_experiment(experiment, tmp_path / "result", "model")
    graph, windows = Graph(result.model_file), WindowSet.load(prepare(experiment).windows).values
    assert check_parity(graph, result, windows, 16).passed
    other = windows * np.float32([1, 1, 1, -3, 0, 2])
    if recipe == RECIPE:
        other = rotate(other, CHANNELS, np.random.default_rng(0))
    np.testing.assert_allclose(graph.predict(other), graph.predict(windows), atol=5e-3)
    assert graph.info.accepts_no_gravity == (recipe == RECIPE and model[0] == "model=mhart_small")
