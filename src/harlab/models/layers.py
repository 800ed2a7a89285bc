"""Building blocks that several networks share."""

from collections.abc import Sequence
from itertools import pairwise

import torch
from torch import Tensor, nn


class OverTime(nn.Sequential):
    """Runs 2D layers of height 1 on `[batch, channel, sample]`.

    Only 2D layers support the channels-last format, in which a CPU trains 1.5 times as fast.
    """

    def forward(self, signals: Tensor) -> Tensor:
        images = signals.unsqueeze(2).contiguous(memory_format=torch.channels_last)
        return super().forward(images).squeeze(2)


def mean_over_time(signals: Tensor) -> Tensor:
    """As `signals.mean(2)`, but its gradient keeps the memory order of `OverTime`."""
    return signals.transpose(1, 2).mean(1)


def global_pools(activations: Tensor, peaks: bool) -> list[Tensor]:
    """Global average pooling over time and, with `peaks`, global max pooling too."""
    mean = mean_over_time(activations)
    return [mean, activations.transpose(1, 2).amax(1)] if peaks else [mean]


def strided_convolutions(
    widths: Sequence[int], kernels: Sequence[int], strides: Sequence[int] | None = None
) -> OverTime:
    """Convolution, batch norm and ReLU from each width to the next. Strides default to 2."""
    layers: list[nn.Module] = []
    shapes = zip(pairwise(widths), kernels, strides or [2] * len(kernels), strict=True)
    for (inputs, outputs), kernel, stride in shapes:
        layers += [
            nn.Conv2d(inputs, outputs, (1, kernel), (1, stride), (0, kernel // 2), bias=False),
            nn.BatchNorm2d(outputs),
            nn.ReLU(inplace=True),
        ]
    return OverTime(*layers)


def dense_layers(widths: Sequence[int], dropout: float) -> nn.Sequential:
    """Linear, ReLU and dropout from each width to the next."""
    layers: list[nn.Module] = []
    for inputs, outputs in pairwise(widths):
        layers += [nn.Linear(inputs, outputs), nn.ReLU(inplace=True), nn.Dropout(dropout)]
    return nn.Sequential(*layers)


def classifier(widths: Sequence[int], classes: int, dropout: float) -> nn.Sequential:
    return dense_layers(widths, dropout).append(nn.Linear(widths[-1], classes))
