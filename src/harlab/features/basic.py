"""Design A's 36 features."""

import torch
from torch import Tensor, nn

from harlab.features.channels import deviation, with_magnitudes
from harlab.windows.window_set import Problem


class BasicFeatures(nn.Module):
    """Mean, deviation, minimum and maximum of 8 channels and of jerk: 36 for each device."""

    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.rate = problem.rate
        self.axes = len(problem.channels)
        self.count = 6 * self.axes

    def forward(self, windows: Tensor) -> Tensor:
        return self.of_channels(with_magnitudes(windows))

    def of_channels(self, channels: Tensor) -> Tensor:
        magnitude = channels[:, self.axes :: 2]
        jerk = magnitude[..., 1:] - magnitude[..., :-1]
        return torch.cat([_statistics(channels), _statistics(jerk) * self.rate], dim=1)


def _statistics(signals: Tensor) -> Tensor:
    return torch.cat([signals.mean(2), deviation(signals), signals.amin(2), signals.amax(2)], 1)
