"""A network that reads a window's features as if they were a signal, as design B's CNN did."""

from collections.abc import Callable
from dataclasses import replace

import torch
from torch import Tensor, nn

from harlab.models.network import Network, Standardise
from harlab.windows.window_set import Problem


class OnFeatures(Network):
    def __init__(
        self,
        problem: Problem,
        features: Callable[[Problem], nn.Module],
        network: Callable[[Problem], Network],
    ) -> None:
        super().__init__()
        extract = features(problem)
        count = extract(torch.zeros(1, problem.samples, len(problem.channels))).shape[1]
        self.features = nn.Sequential(extract, Standardise(count))
        self.network = network(replace(problem, channels=["feature"], samples=count))

    def forward(self, windows: Tensor) -> Tensor:
        return self.network(self.features(windows).unsqueeze(2))
