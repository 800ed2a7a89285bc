"""InceptionTime (Ismail Fawaz and others, 2020): one of its ensemble of five networks."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn

from harlab.models.layers import OverTime, mean_over_time
from harlab.models.network import Network
from harlab.models.time_series import DownsampledInput, Residual, convolution
from harlab.windows.window_set import Problem

_MODULES_A_BLOCK = 3


class InceptionTime(Network):
    takes_any_length = True

    def __init__(
        self,
        problem: Problem,
        filters: int,
        kernels: Sequence[int],
        blocks: int,
        rate: float | None,
    ) -> None:
        super().__init__()
        self.input = DownsampledInput(problem, rate)
        inputs, width = len(problem.channels), filters * (len(kernels) + 1)
        self.blocks = OverTime()
        for _ in range(blocks):
            widths = [inputs, *[width] * (_MODULES_A_BLOCK - 1)]
            modules = [_Inception(each, filters, kernels) for each in widths]
            self.blocks.append(Residual(modules, inputs, width))
            inputs = width
        self.head = nn.Linear(width, len(problem.classes))

    def forward(self, windows: Tensor) -> Tensor:
        return self.head(mean_over_time(self.blocks(self.input(windows.transpose(1, 2)))))


class _Inception(nn.Module):
    """An Inception module: kernels of several lengths after a bottleneck, and a max-pool branch."""

    def __init__(self, inputs: int, filters: int, kernels: Sequence[int]) -> None:
        super().__init__()
        self.bottleneck = convolution(inputs, filters, 1)
        self.branches = nn.ModuleList(convolution(filters, filters, each) for each in kernels)
        self.peaks = nn.Sequential(nn.MaxPool2d((1, 3), 1, (0, 1)), convolution(inputs, filters, 1))
        self.norm = nn.BatchNorm2d(filters * (len(kernels) + 1))

    def forward(self, images: Tensor) -> Tensor:
        narrow = self.bottleneck(images)
        activations = [*(branch(narrow) for branch in self.branches), self.peaks(images)]
        return self.norm(torch.cat(activations, 1)).relu_()
