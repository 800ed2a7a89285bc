"""Design A: a CNN reads the window, an MLP its 36 features, and dense layers join the two."""

import torch
from torch import Tensor, nn

from harlab.features.basic import BasicFeatures
from harlab.models.layers import classifier, dense_layers, mean_over_time, strided_convolutions
from harlab.models.network import Network, Standardise
from harlab.windows.window_set import Problem


class Hybrid(Network):
    """A CNN beside an MLP on hand-crafted features. With no `feature_widths`, the CNN alone."""

    def __init__(
        self,
        problem: Problem,
        filters: list[int],
        kernels: list[int],
        strides: list[int],
        feature_widths: list[int],
        head_widths: list[int],
        dropout: float,
    ) -> None:
        super().__init__()
        self.features = BasicFeatures(problem)
        channels = self.features.with_magnitudes.count
        self.cnn = nn.Sequential(
            Standardise(channels, 1), strided_convolutions([channels, *filters], kernels, strides)
        )
        self.mlp = None
        joined = filters[-1]
        if feature_widths:
            count = self.features.count
            self.mlp = nn.Sequential(
                Standardise(count), dense_layers([count, *feature_widths], dropout)
            )
            joined += feature_widths[-1]
        self.head = classifier([joined, *head_widths], len(problem.classes), dropout)

    def forward(self, windows: Tensor) -> Tensor:
        channels = self.features.with_magnitudes(windows)
        summary = mean_over_time(self.cnn(channels))
        if self.mlp is not None:
            summary = torch.cat([summary, self.mlp(self.features.of_channels(channels))], dim=1)
        return self.head(summary)
