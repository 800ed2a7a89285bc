"""A `torch.nn.Module` that knows nothing of harlab."""

import re
from functools import partial

import pytest
import torch
from torch import nn

from harlab.channels import numbered
from harlab.errors import HarlabError
from harlab.models.network import Network, Standardise
from harlab.models.plain_module import as_network
from harlab.pipeline.networks import load_network
from harlab.runtime import Graph
from harlab.training.networks import NetworkLearner
from harlab.windows.window_set import Problem

PROBLEM = Problem("t", list("abc"), list(numbered(4)), 25, 20, 10)
OWN_MODULE = """
from torch import nn

def Net(width, in_channels=3, num_classes=1000):
    return nn.Sequential(
        nn.Conv1d(in_channels, width, 5), nn.ReLU(), nn.AdaptiveAvgPool1d(1), nn.Flatten(),
        nn.Linear(width, num_classes),
    )
"""


class Convolutional(nn.Module):
    def __init__(self, in_channels=1, channels=8, num_classes=1000):
        super().__init__()
        self.first = nn.Conv1d(in_channels, channels, 3)
        self.head = nn.Linear(channels, num_classes)

    def forward(self, signals):
        return self.head(self.first(signals).mean(2)).squeeze()


class Recurrent(nn.Module):
    def __init__(self, num_sensors, n_classes, **others):
        super().__init__()
        self.gru = nn.GRU(num_sensors, n_classes, batch_first=True)

    def forward(self, windows):
        return self.gru(windows)[0][:, -1]


class Scaled(Network):
    def __init__(self, problem, body):
        super().__init__()
        self.scale, self.body = Standardise(1, 4), body

    def forward(self, windows):
        return self.body(self.scale(windows).mean(1))


def dense(*, input_channels, window_length, num_classes):
    return nn.Sequential(nn.Flatten(), nn.Linear(input_channels * window_length, num_classes))


def lazy():
    return nn.Sequential(nn.LazyConv1d(3, 1), nn.AdaptiveAvgPool1d(1), nn.Flatten())


def weight_normed():
    module = Convolutional(4, 8, 3)
    with pytest.warns(FutureWarning):
        nn.utils.weight_norm(module.first)
    return module


def check(network, **settings):
    learner = NetworkLearner(network=network, optimizer=None, epochs=1, batch_size=1, **settings)
    learner.check(PROBLEM, nn.Identity())


@pytest.mark.parametrize(
    ("source", "channels_first"),
    [
        (Convolutional, True),
        (Recurrent, False),
        (dense, False),
        (weight_normed, True),
        (lambda task: Convolutional(len(task.channels), 2, 3).double(), True),
    ],
)
def test_it_is_given_its_sizes_and_its_layout_and_exports(source, channels_first):
    network = as_network(source, PROBLEM)
    assert network.channels_first == channels_first
    assert network(torch.randn(1, 20, 4)).shape == (1, 3)
    check(source)


def test_a_width_that_is_named_like_a_size_is_left_alone():
    assert as_network(Convolutional, PROBLEM).module.first.weight.shape == (8, 4, 3)
    assert as_network(lazy, PROBLEM, channels_first=True).module[0].in_channels == 4


def test_probabilities_are_not_put_through_a_second_softmax():
    module = nn.Sequential(nn.Flatten(), nn.Linear(80, 3), nn.Softmax(1))
    windows = torch.randn(5, 20, 4)
    torch.testing.assert_close(as_network(module, PROBLEM)(windows).softmax(1), module(windows))


def test_a_network_shares_no_part_with_other_folds_and_keeps_a_fitted_scale():
    source = partial(Scaled, body=nn.Linear(4, 3))
    first, second = (as_network(source, PROBLEM) for _ in range(2))
    assert first.body.weight is not second.body.weight
    first.calibrate([(torch.ones(2, 20, 4), None)])
    again = as_network(first.eval(), PROBLEM)
    again.calibrate([(torch.zeros(2, 20, 4), None)])
    assert again.training and (again.scale.mean == 1).all()


@pytest.mark.parametrize(
    ("network", "settings", "fault"),
    [
        (partial(Convolutional, num_classes=7), {}, r"\[2, 3\] here, not \[2, 7\]"),
        (nn.Linear(4, 3), {}, r"\[2, 3\] here, not \[2, 20, 3\]"),
        (nn.GRU(4, 3), {}, "not a tuple"),
        (Convolutional(9, 8, 3), {}, r"cannot take these windows as .*\[2, 20, 4\].*\[2, 4, 20\]"),
        (Convolutional, {"channels_first": False}, "cannot take these windows"),
        (Convolutional, {"channels_first": "yes"}, "takes true or false"),
        (lazy, {}, "runs on both .* say which"),
        (nn.Linear, {}, "it needs in_features, out_features; give a value"),
        (lambda: 3, {}, "must be a torch.nn.Module, not int"),
        (Convolutional(4, 8, 3).requires_grad_(False), {}, "no weights to train"),
        (partial(Scaled, body=nn.Linear(4, 5)), {}, r"\[2, 3\] here, not \[2, 5\]"),
    ],
)
def test_what_cannot_work_is_named_in_one_line(network, settings, fault):
    with pytest.raises(HarlabError, match=fault) as raised:
        check(network, **settings)
    assert "\n" not in str(raised.value)


def test_the_manuals_file_trains_exports_and_loads(empty_workspace, checkout, monkeypatch):
    (config,) = re.findall(r"```yml\n(.*?)```", (checkout / "docs/extending.md").read_text(), re.S)
    (empty_workspace / "plain_net.py").write_text(OWN_MODULE)
    (empty_workspace / "conf/model/plain.yaml").write_text(config.replace("mine.", "plain_net."))
    output = empty_workspace.run("harlab", "train", "model=plain", "model.epochs=2", "seeds=[0]")
    file = empty_workspace / output.splitlines()[-1].removeprefix("plain: ")
    monkeypatch.chdir(empty_workspace.folder)
    monkeypatch.syspath_prepend(empty_workspace.folder)
    network, windows = load_network(file.with_name("weights.safetensors")), torch.randn(5, 150, 6)
    assert network.standardise.is_fitted()
    expected = torch.tensor(Graph(file).predict(windows.numpy()))
    torch.testing.assert_close(network(windows).softmax(1), expected)
