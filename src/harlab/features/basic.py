"""Design A's 36 features."""

import torch
from torch import Tensor, nn

from harlab.channels import ACCELEROMETER
from harlab.features.channels import WithMagnitudes, deviation, pick
from harlab.windows.window_set import Problem


class BasicFeatures(nn.Module):
    """Mean, deviation, minimum and maximum of each channel, magnitude and accelerometer's jerk.

    That is 36 for a device of six channels.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.rate, self.with_magnitudes = problem.rate, WithMagnitudes(problem.channels)
        magnitudes = enumerate(self.with_magnitudes.triads, len(problem.channels))
        self.of_acceleration = [place for place, each in magnitudes if each.kind == ACCELEROMETER]
        self.count = 4 * (self.with_magnitudes.count + len(self.of_acceleration))

    def forward(self, windows: Tensor) -> Tensor:
        return self.of_channels(self.with_magnitudes(windows))

    def of_channels(self, channels: Tensor) -> Tensor:
        if not self.of_acceleration:
            return _statistics(channels)
        magnitude = pick(channels, self.of_acceleration)
        jerk = magnitude[..., 1:] - magnitude[..., :-1]
        return torch.cat([_statistics(channels), _statistics(jerk) * self.rate], dim=1)


def _statistics(signals: Tensor) -> Tensor:
    return torch.cat([signals.mean(2), deviation(signals), signals.amin(2), signals.amax(2)], 1)
