"""MiniRocket (Dempster, Schmidt and Webb, 2021): fixed kernels and the proportion of positive
values (PPV). Its linear layer is trained by gradient, as its authors advise for large data.
"""

from collections.abc import Iterable
from itertools import combinations

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from harlab.models.network import Network, Standardise
from harlab.models.time_series import DownsampledInput
from harlab.windows.window_set import Problem

_LENGTH, _MOST_DILATIONS, _MOST_CHANNELS = 9, 32, 9
# Every way to give three of nine taps the weight 2, and the others -1.
_KERNELS = torch.tensor(
    [
        [2.0 if tap in high else -1.0 for tap in range(_LENGTH)]
        for high in combinations(range(_LENGTH), 3)
    ]
)
_GOLDEN_RATIO = (1 + 5**0.5) / 2
# A threshold is a ramp, a fortieth as wide as a kernel's output on noise. A hard one, or even one
# ten times as steep, would flip with rounding, and the ONNX file would disagree.
_SHARPNESS = 10.0
_WINDOWS_A_BATCH = 16


class MiniRocket(Network):
    def __init__(self, problem: Problem, features: int, rate: float | None) -> None:
        super().__init__()
        self.input = DownsampledInput(problem, rate)
        samples = self.input.samples
        if samples < _LENGTH or features < len(_KERNELS):
            raise ValueError(f"MiniRocket needs {_LENGTH} samples and {len(_KERNELS)} features")
        self.dilations = nn.ModuleList(
            _AtOneDilation(len(problem.channels), samples, dilation, thresholds, parity % 2)
            for parity, (dilation, thresholds) in enumerate(_dilations(samples, features).items())
        )
        count = len(_KERNELS) * (features // len(_KERNELS))
        self.standardise, self.head = Standardise(count), nn.Linear(count, len(problem.classes))
        nn.init.zeros_(self.head.weight)

    def forward(self, windows: Tensor) -> Tensor:
        return self.head(self.standardise(self._features(self.input(windows.transpose(1, 2)))))

    def _features(self, signals: Tensor) -> Tensor:
        return torch.cat([each(signals) for each in self.dilations], 1)

    @torch.no_grad()
    def calibrate(self, batches: Iterable[tuple[Tensor, Tensor]]) -> None:
        """Fit the input's scaling, then the thresholds (biases), then the features' scaling."""
        few = (each[torch.randperm(len(each))[:_WINDOWS_A_BATCH]] for each, _ in batches)
        raw = torch.cat(list(few)).transpose(1, 2)
        self.input.standardise.observe((raw,))
        signals, first = self.input(raw), 1
        for each in self.modules():
            if isinstance(each, _AtOneDilation):
                first = each.choose_thresholds(signals, first)
        for chunk in signals.split(128):
            self.standardise.observe((self._features(chunk),))


def _dilations(samples: int, features: int) -> dict[int, int]:
    """Dilations spread evenly on a log scale, each with its number of thresholds for a kernel."""
    thresholds = features // len(_KERNELS)
    widest = (samples - 1) / (_LENGTH - 1)
    spread = np.geomspace(1, widest, min(thresholds, _MOST_DILATIONS)).astype(int)
    dilations, counts = np.unique(np.resize(spread, thresholds), return_counts=True)
    return dict(zip(dilations.tolist(), counts.tolist(), strict=True))


class _AtOneDilation(nn.Module):
    """PPV features at one dilation. Each kernel sums a few channels; half skip the padded ends."""

    channels: Tensor
    kernels: Tensor
    counted: Tensor
    thresholds: Tensor

    def __init__(
        self, channels: int, samples: int, dilation: int, thresholds: int, parity: int
    ) -> None:
        super().__init__()
        count, self.dilation, self.padding = len(_KERNELS), dilation, dilation * (_LENGTH // 2)
        sizes = ((min(channels, _MOST_CHANNELS) + 1) ** torch.rand(count, 1)).floor()
        self.register_buffer("channels", (torch.rand(count, channels).argsort(1) < sizes).float())
        self.register_buffer("kernels", _SHARPNESS * _KERNELS, persistent=False)
        counted = torch.ones(count, samples, 1)
        counted[parity::2, : self.padding] = counted[parity::2, samples - self.padding :] = 0
        self.register_buffer("counted", counted / counted.sum(1, keepdim=True), persistent=False)
        self.register_buffer("thresholds", torch.zeros(count, thresholds, 1))

    def forward(self, signals: Tensor) -> Tensor:
        activations = self._convolved(signals).transpose(0, 1)
        ppv = [
            (activations - each).clamp_(0, 1) @ self.counted for each in self.thresholds.split(1, 1)
        ]
        return torch.cat(ppv, 2).transpose(0, 1).flatten(1)

    def choose_thresholds(self, signals: Tensor, first: int) -> int:
        """Set each kernel's thresholds to quantiles of one window. Returns the next `first`."""
        last = first + self.thresholds.numel()
        quantiles = (torch.arange(first, last).double() * _GOLDEN_RATIO % 1).float()
        activations = self._convolved(signals[torch.randint(len(signals), [len(_KERNELS)])])
        for kernel, own in enumerate(quantiles.view(len(_KERNELS), -1)):
            self.thresholds[kernel, :, 0] = activations[kernel, kernel].quantile(own)
        return last

    def _convolved(self, signals: Tensor) -> Tensor:
        weights = self.channels[:, :, None] * self.kernels[:, None]
        return functional.conv1d(signals, weights, None, 1, self.padding, self.dilation)
