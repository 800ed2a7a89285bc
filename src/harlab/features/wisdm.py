"""The WISDM lab's 43 features (design B), in g and milliseconds."""

import torch
from torch import Tensor, nn

from harlab.channels import accelerometers
from harlab.features.channels import axes_of, deviation
from harlab.windows.window_set import Problem

_BINS = 10


class WisdmFeatures(nn.Module):
    """Three each of mean, deviation, absolute deviation and peak gap; 30 bins; the resultant."""

    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.sensors = accelerometers(problem.channels, "features=wisdm43")
        self.step_ms = 1000 / problem.rate
        self.samples = problem.samples

    def forward(self, windows: Tensor) -> Tensor:
        devices = axes_of(self.sensors, windows)
        return torch.cat([self._of_device(each.contiguous()) for each in devices], 1)

    def _of_device(self, axes: Tensor) -> Tensor:
        mean = axes.mean(2, keepdim=True)
        parts = [
            mean.squeeze(2),
            deviation(axes),
            (axes - mean).abs().mean(2),
            self._peak_gap(axes),
            _distribution(axes).flatten(1),
            (axes * axes).sum(1).sqrt().mean(1, keepdim=True),
        ]
        return torch.cat(parts, dim=1)

    def _peak_gap(self, axes: Tensor) -> Tensor:
        """The mean time between local maxima, or 0 with fewer than two."""
        middle = axes[..., 1:-1]
        peaks = ((middle > axes[..., :-2]) & (middle >= axes[..., 2:])).float()
        position = torch.arange(self.samples - 2.0, device=axes.device)
        last = (peaks * position).amax(2)
        first = (position + (1 - peaks) * self.samples).amin(2)
        return (last - first).clamp(min=0) / (peaks.sum(2) - 1).clamp(min=1) * self.step_ms


def _distribution(axes: Tensor) -> Tensor:
    """The share of samples in each of ten equal bins from the minimum to the maximum."""
    low = axes.amin(2, keepdim=True)
    span = (axes.amax(2, keepdim=True) - low).clamp(min=1e-6)
    bins = ((axes - low) / span * _BINS).floor().clamp(max=_BINS - 1)
    numbers = torch.arange(float(_BINS), device=axes.device)
    return (bins.unsqueeze(2) == numbers[:, None]).float().mean(3)
