"""Statistics of linear acceleration, after a one-pole low-pass has taken gravity out."""

import math

import torch
from torch import Tensor, nn

from harlab.channels import accelerometers
from harlab.features.channels import axes_of, deviation
from harlab.windows.window_set import Problem


class GravityFilteredFeatures(nn.Module):
    """Seven statistics of three axes and their magnitude, and the signal magnitude area: 29."""

    high_pass: Tensor

    def __init__(self, problem: Problem, cutoff_hz: float) -> None:
        super().__init__()
        self.sensors = accelerometers(problem.channels, "features=gravity_filtered")
        self.rate, self.samples = problem.rate, problem.samples
        memory = math.exp(-2 * math.pi * cutoff_hz / problem.rate)
        # The recursion, unrolled into one matrix. It starts from the window's mean, which is a
        # better guess at gravity than the first sample.
        steps = torch.arange(problem.samples)
        age = steps - steps[:, None]
        low_pass = ((1 - memory) * memory ** age.clamp(min=0)).triu()
        low_pass += memory ** (steps + 1) / problem.samples
        self.register_buffer("high_pass", torch.eye(problem.samples) - low_pass)

    def forward(self, windows: Tensor) -> Tensor:
        return torch.cat([self._of_device(each) for each in axes_of(self.sensors, windows)], 1)

    def _of_device(self, axes: Tensor) -> Tensor:
        # Centring changes nothing in theory, and spares float32 the subtraction of two large sums.
        linear = (axes - axes.mean(2, keepdim=True)) @ self.high_pass
        signals = torch.cat([linear, (linear * linear).sum(1, keepdim=True).sqrt()], dim=1)
        centred = signals - signals.mean(2, keepdim=True)
        ordered = signals.sort(2).values
        quarter = round((self.samples - 1) / 4)
        parts = [
            signals.mean(2),
            deviation(signals),
            centred.abs().mean(2),
            ordered[..., -1 - quarter] - ordered[..., quarter],
            # The margin keeps rounding noise on a still axis from counting as crossings.
            (centred[..., 1:] * centred[..., :-1] < -1e-10).float().mean(2) * self.rate,
            (signals * signals).mean(2),
            deviation(signals[..., 1:] - signals[..., :-1]) * self.rate,
            linear.abs().sum(1).mean(1, keepdim=True),
        ]
        return torch.cat(parts, dim=1)
