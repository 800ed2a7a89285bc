"""Gestures last about a second."""

from pathlib import Path

import pytest
import torch

from harlab.conventions import CHANNELS
from harlab.pipeline import settings
from harlab.pipeline.compose import compose
from harlab.pipeline.fits import build_learner
from harlab.windows.window_set import Problem

FILES = sorted((Path(__file__).parents[2] / "conf/model").glob("*.yaml"))


@pytest.mark.parametrize("model", [f.stem for f in FILES if "\nnetwork:" in f.read_text("utf-8")])
def test_every_network_learns_from_windows_of_a_second(in_workspace, model):
    learner = build_learner(settings.train(compose([f"model={model}"])))
    for rate in (25, 50):
        network = learner.build(Problem("t", list("abc"), list(CHANNELS), rate, rate, rate // 2))
        batch = 0.5 + 0.2 * torch.randn(16, rate, 6), torch.arange(16) % 3
        network.calibrate([batch])
        assert network.train().loss(*batch).isfinite()
        assert network.eval()(batch[0]).shape == (16, 3)
