"""The window's acceleration as one long row, for data with no gyroscope."""

import torch
from torch import Tensor, nn

from harlab.channels import accelerometers
from harlab.features.channels import axes_of
from harlab.windows.window_set import Problem


class RawAcceleration(nn.Module):
    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.sensors = accelerometers(problem.channels, "features=raw_acceleration")

    def forward(self, windows: Tensor) -> Tensor:
        return torch.cat(axes_of(self.sensors, windows), dim=1).flatten(1)
