"""The window's acceleration as one long row, for data with no gyroscope."""

import torch
from torch import Tensor, nn

from harlab.features.channels import accelerations
from harlab.windows.window_set import Problem


class RawAcceleration(nn.Module):
    def __init__(self, problem: Problem) -> None:
        super().__init__()

    def forward(self, windows: Tensor) -> Tensor:
        return torch.cat(accelerations(windows), dim=1).flatten(1)
