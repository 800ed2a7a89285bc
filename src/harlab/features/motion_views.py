"""Motion on a log scale, so that a breath and a stride both show."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from harlab.conventions import CHANNELS

# About the noise of an accelerometer and a gyroscope at rest, in g and rad/s.
_NOISE = torch.tensor([0.005, 0.01])


class MotionViews(nn.Module):
    """Each channel's dynamic part, both standardised and log-compressed, and its mean.

    With `along_gravity`, also each sensor's vertical component and horizontal magnitude.
    """

    floors: Tensor

    def __init__(self, devices: int, along_gravity: bool) -> None:
        super().__init__()
        self.along_gravity = along_gravity
        floors = [_NOISE.repeat_interleave(3).repeat(devices)]
        if along_gravity:
            floors.append(_NOISE.repeat_interleave(2).repeat(devices))
        self.register_buffer("floors", torch.cat(floors))
        self.statistic_count = len(self.floors) + devices * len(CHANNELS)
        self.signal_count = len(self.floors) + self.statistic_count

    def forward(self, windows: Tensor) -> tuple[Tensor, Tensor]:
        """Signals as `[batch, signal, sample]`, and statistics of the whole window."""
        mean = windows.mean(1, keepdim=True)
        motion = windows - mean
        if self.along_gravity:
            motion = torch.cat([motion, _along_and_across(motion, mean)], dim=2)
        spread = (motion * motion).mean(1, keepdim=True).sqrt() + self.floors
        size = motion.sign() * (motion.abs() / self.floors + 1).log() / 2
        signals = torch.cat([motion / spread, size, mean.expand_as(windows)], dim=2)
        statistics = torch.cat([2 * mean, (spread / self.floors).log() / 2], dim=2)
        return signals.transpose(1, 2), statistics.squeeze(1)


def _along_and_across(motion: Tensor, mean: Tensor) -> Tensor:
    """Each sensor's vertical component and horizontal magnitude. Up is the mean acceleration."""
    pairs = []
    for first in range(0, int(motion.shape[2]), 3):
        accelerometer = first - first % len(CHANNELS)
        up = functional.normalize(mean[..., accelerometer : accelerometer + 3], dim=2)
        vectors = motion[..., first : first + 3]
        along = (vectors * up).sum(2, keepdim=True)
        rest = vectors - along * up
        pairs += [along, (rest * rest).sum(2, keepdim=True).sqrt()]
    return torch.cat(pairs, dim=2)
