"""What the baselines share that filter every channel alike, and join the channels later."""

from collections.abc import Sequence
from itertools import pairwise

import torch
from torch import Tensor, nn

from harlab.models.network import Standardise
from harlab.windows.window_set import Problem


class WindowImage(nn.Module):
    """Standardises each channel, and gives `[batch, 1, sample, channel]`.

    A window too short for the layers after it is padded to `shortest` with the training mean.
    """

    def __init__(self, problem: Problem, shortest: int) -> None:
        super().__init__()
        self.standardise = Standardise(1, len(problem.channels))
        self.samples = max(problem.samples, shortest)
        lacking = self.samples - problem.samples
        self.pad = nn.ZeroPad2d((0, 0, lacking, 0)) if lacking else nn.Identity()

    def forward(self, windows: Tensor) -> Tensor:
        return self.pad(self.standardise(windows).unsqueeze(1))


def convolution_stack(problem: Problem, filters: Sequence[int], kernel: int) -> nn.Sequential:
    """From windows to images, by an unpadded convolution and a ReLU for each of `filters`."""
    layers = nn.Sequential(WindowImage(problem, 1 + len(filters) * (kernel - 1)))
    for inputs, outputs in pairwise([1, *filters]):
        layers.extend([nn.Conv2d(inputs, outputs, (kernel, 1)), nn.ReLU(inplace=True)])
    return layers


def as_sequence(images: Tensor) -> Tensor:
    """From `[batch, filter, step, channel]` to `[batch, step, feature]`."""
    return images.transpose(1, 2).flatten(2)


class ChannelAttention(nn.Module):
    """Residual self-attention among the channels at each step. It starts as the identity."""

    def __init__(self, filters: int) -> None:
        super().__init__()
        self.project = nn.Linear(filters, 3 * filters, bias=False)
        self.gain = nn.Parameter(torch.zeros(1))

    def forward(self, images: Tensor) -> Tensor:
        keys, queries, values = self.project(images.permute(0, 2, 3, 1)).chunk(3, dim=3)
        attended = (queries @ keys.transpose(2, 3)).softmax(3) @ values
        return images + self.gain * attended.permute(0, 3, 1, 2)


class AttentionPooling(nn.Module):
    """A weighted mean of `[batch, step, feature]` over the steps, with learned weights."""

    def __init__(self, features: int) -> None:
        super().__init__()
        self.score = nn.Linear(features, 1)

    def forward(self, states: Tensor) -> Tensor:
        return (self.score(states).softmax(1) * states).sum(1)
