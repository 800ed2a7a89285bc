"""Building blocks that several networks share."""

from collections.abc import Sequence
from itertools import pairwise

from torch import nn


def strided_convolutions(widths: Sequence[int], kernels: Sequence[int]) -> nn.Sequential:
    """Convolution, batch norm and ReLU from each width to the next, halving time at each."""
    layers: list[nn.Module] = []
    for (inputs, outputs), kernel in zip(pairwise(widths), kernels, strict=True):
        layers += [
            nn.Conv1d(inputs, outputs, kernel, stride=2, padding=kernel // 2, bias=False),
            nn.BatchNorm1d(outputs),
            nn.ReLU(inplace=True),
        ]
    return nn.Sequential(*layers)


def dense_layers(widths: Sequence[int], dropout: float) -> nn.Sequential:
    """Linear, ReLU and dropout from each width to the next."""
    layers: list[nn.Module] = []
    for inputs, outputs in pairwise(widths):
        layers += [nn.Linear(inputs, outputs), nn.ReLU(inplace=True), nn.Dropout(dropout)]
    return nn.Sequential(*layers)


def classifier(widths: Sequence[int], classes: int, dropout: float) -> nn.Sequential:
    return dense_layers(widths, dropout).append(nn.Linear(widths[-1], classes))
