"""Design C, M-HART: a transformer that attends to each sensor type apart and to both at once."""

import math
from collections.abc import Sequence

import torch
from torch import Tensor, nn

from harlab.channels import GYROSCOPE, Triad, accelerometers, triads
from harlab.errors import HarlabError
from harlab.models.layers import classifier, strided_convolutions
from harlab.models.network import Network, Standardise
from harlab.windows.window_set import Problem


class MHart(Network):
    """M-HART for any number of devices. Its encoders stride so that at most `max_tokens` remain.

    Each of `kernels` adds a convolution over an encoder's tokens, to widen their receptive field.
    """

    def __init__(
        self,
        problem: Problem,
        width: int,
        feed_forward: int,
        heads: int,
        max_tokens: int,
        dropout: float,
        kernels: Sequence[int] = (),
    ) -> None:
        super().__init__()
        if width % 4 or width % (2 * heads):
            raise HarlabError("M-HART's width must be a multiple of 4 and of twice its heads")
        stride = math.ceil(problem.samples / max_tokens)
        self.standardise = Standardise(1, len(problem.channels))
        kinds = accelerometers(problem.channels, "M-HART"), triads(problem.channels, GYROSCOPE)
        self.encoders = nn.ModuleList(_SensorEncoder(each, width // 2, stride) for each in kinds)
        tokens = math.ceil(problem.samples / stride)
        self.position = nn.Parameter(torch.randn(tokens, width) * 0.02)
        self.attention_norm = nn.LayerNorm(width)
        self.attentions = nn.ModuleList(
            _SelfAttention(inputs, inputs // 2, heads) for inputs in (width // 2, width // 2, width)
        )
        self.widen = nn.Sequential(nn.LayerNorm(width), nn.Linear(width, feed_forward))
        self.narrow = nn.Linear(feed_forward, width)
        self.head = classifier([width, feed_forward], len(problem.classes), dropout)
        if kernels:
            self.encoders = nn.ModuleList(
                nn.Sequential(each, _OverTokens(width // 2, kernels)) for each in self.encoders
            )

    def forward(self, windows: Tensor) -> Tensor:
        windows = self.standardise(windows)
        tokens = torch.cat([encode(windows) for encode in self.encoders], dim=2) + self.position
        whole = self.attention_norm(tokens)
        views = zip(self.attentions, [*whole.chunk(2, dim=2), whole], strict=True)
        tokens = tokens + torch.cat([attend(view) for attend, view in views], dim=2)
        # The feed-forward block ends in a linear layer, so pooling may come first and save it work.
        count = tokens.shape[1]
        hidden = self.widen(tokens.flatten(0, 1)).view(-1, count, self.narrow.in_features)
        return self.head(tokens.mean(1) + self.narrow(hidden.relu().sum(1) / count))


class _SensorEncoder(nn.Module):
    """Convolves one sensor type of all devices, with the same axis of each side by side."""

    def __init__(self, sensors: list[Triad], width: int, stride: int) -> None:
        super().__init__()
        self.columns = [each.first + axis for axis in range(3) for each in sensors]
        # The kernel is 3 at stride 1, and grows with the stride so that no sample is skipped.
        self.convolve = nn.Conv1d(len(self.columns) or 1, width, 2 * stride + 1, stride, stride)

    def forward(self, windows: Tensor) -> Tensor:
        channels = windows.transpose(1, 2)
        sensor = channels[:, self.columns] if self.columns else channels[:, :1] * 0
        return self.convolve(sensor).transpose(1, 2).contiguous().relu()


class _OverTokens(nn.Module):
    def __init__(self, width: int, kernels: Sequence[int]) -> None:
        super().__init__()
        layers = len(kernels)
        self.convolve = strided_convolutions([width] * (layers + 1), kernels, [1] * layers)

    def forward(self, tokens: Tensor) -> Tensor:
        return self.convolve(tokens.transpose(1, 2)).transpose(1, 2)


class _SelfAttention(nn.Module):
    def __init__(self, inputs: int, outputs: int, heads: int) -> None:
        super().__init__()
        self.heads, self.head_width = heads, inputs // heads
        self.project = nn.Linear(inputs, 3 * inputs)
        self.merge = nn.Linear(inputs, outputs)

    def forward(self, tokens: Tensor) -> Tensor:
        count = tokens.shape[1]
        projected = self.project(tokens).view(-1, count, 3, self.heads, self.head_width)
        # Each is [batch × head, value, token]. Fused attention is slow on heads this narrow.
        query, key, value = projected.permute(2, 0, 3, 4, 1).contiguous().flatten(1, 2).unbind(0)
        weights = ((query * self.head_width**-0.5).transpose(1, 2) @ key).softmax(2)
        attended = (weights @ value.transpose(1, 2)).transpose(1, 2)
        return self.merge(attended.reshape(-1, self.merge.in_features, count).transpose(1, 2))
