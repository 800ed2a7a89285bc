"""The features of tsfresh's `MinimalFCParameters`, which WHAR Arena's classic models read."""

import torch
from torch import Tensor, nn

from harlab.features.channels import deviation
from harlab.windows.window_set import Problem


class MinimalFeatures(nn.Module):
    """Ten for each channel. The length is constant, but counts when a tree draws its features."""

    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.samples = problem.samples

    def forward(self, windows: Tensor) -> Tensor:
        channels = windows.transpose(1, 2).contiguous()
        ordered, mean, spread = channels.sort(2).values, channels.mean(2), deviation(channels)
        median = (ordered[..., (self.samples - 1) // 2] + ordered[..., self.samples // 2]) / 2
        lowest, highest = ordered[..., 0], ordered[..., -1]
        parts = [
            channels.sum(2),
            median,
            mean,
            torch.full_like(mean, self.samples),
            spread,
            spread * spread,
            (channels * channels).mean(2).sqrt(),
            highest,
            torch.maximum(highest, -lowest),
            lowest,
        ]
        return torch.cat(parts, dim=1)
