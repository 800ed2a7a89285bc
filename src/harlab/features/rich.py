"""A rich feature set for any channels."""

import torch
from torch import Tensor, nn

from harlab.features.sensor_signals import SensorSignals
from harlab.features.signal_statistics import SignalStatistics
from harlab.windows.window_set import Problem

_QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


class RichFeatures(nn.Module):
    """Statistics and quantiles of each channel and derived signal, and each sensor's correlations.

    That is 402 for a device of six channels.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.signals = SensorSignals(problem.channels)
        self.statistics = SignalStatistics(problem.samples, problem.rate)
        self.ranks = [round(share * (problem.samples - 1)) for share in _QUANTILES]
        self.next_axes = [at - at % 3 + (at + 1) % 3 for at in range(len(self.signals.axes))]

    def forward(self, windows: Tensor) -> Tensor:
        axes, *derived = self.signals(windows.transpose(1, 2))
        signals = torch.cat([axes, *derived], 1)
        quantiles = signals.sort(2).values[..., self.ranks]
        features = torch.cat([self.statistics(signals), quantiles], 2).flatten(1)
        if not self.next_axes:
            return features
        motion = axes - axes.mean(2, keepdim=True)
        unit = motion / ((motion * motion).sum(2, keepdim=True) + 1e-6).sqrt()
        return torch.cat([features, (unit * unit[:, self.next_axes]).sum(2)], 1)
