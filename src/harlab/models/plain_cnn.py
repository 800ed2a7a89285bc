"""Convolutions, a mean over time and a linear layer."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn

from harlab.models.layers import global_pools, strided_convolutions
from harlab.models.network import Network
from harlab.windows.window_set import Problem


class PlainCnn(Network):
    """A fully convolutional network with global average pooling and, with `peaks`, max pooling."""

    takes_any_length = True

    def __init__(
        self,
        problem: Problem,
        filters: Sequence[int],
        kernels: Sequence[int],
        strides: Sequence[int],
        label_smoothing: float,
        peaks: bool = False,
        dropout: float = 0,
    ) -> None:
        super().__init__()
        self.label_smoothing, self.peaks = label_smoothing, peaks
        widths = [len(problem.channels), *filters]
        self.convolutions = strided_convolutions(widths, kernels, strides)
        self.dropout = nn.Dropout(dropout)
        self.head = nn.Linear(filters[-1] * (2 if peaks else 1), len(problem.classes))

    def forward(self, windows: Tensor) -> Tensor:
        activations = self.convolutions(windows.transpose(1, 2))
        return self.head(self.dropout(torch.cat(global_pools(activations, self.peaks), 1)))
