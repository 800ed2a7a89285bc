"""Self-distillation against forgetting. A few recordings lack most of what a network knows, so
while it learns from them it is held to its former predictions on synthetic motion.
"""

import copy
import math

import torch
from torch import Tensor
from torch.nn import functional

from harlab.models.network import Network

_STRENGTHS_G = (0.015, 0.6)
_RHYTHMS_HZ, _RHYTHM_WIDTH_HZ, _HARMONICS = (0.5, 3.5), 0.25, 3
_NOISE_UP_TO_HZ = 11


class SelfDistillation(Network):
    def __init__(self, network: Network, rate: float, weight: float) -> None:
        super().__init__()
        self.network, self.rate, self.weight = network.train(), rate, weight
        self.teacher = copy.deepcopy(network).requires_grad_(False)

    def forward(self, windows: Tensor) -> Tensor:
        return self.network(windows)

    def loss(self, windows: Tensor, targets: Tensor) -> Tensor:
        loss = self.network.loss(windows, targets)
        synthetic = synthetic_motion(windows[: (len(windows) + 1) // 2], self.rate)
        former = self.teacher.eval()(synthetic).softmax(1)
        return loss + self.weight * functional.cross_entropy(self.network(synthetic), former)


def synthetic_motion(like: Tensor, rate: float) -> Tensor:
    """Windows with the same means, and a random rhythm over random noise, from rest to a run."""
    count, samples, channels = like.shape

    def between(low: float, high: float) -> Tensor:
        return torch.empty(count, 1, 1).uniform_(low, high)

    hertz, rhythm = torch.fft.rfftfreq(samples, 1 / rate)[:, None], between(*_RHYTHMS_HZ)
    noise = (-hertz / (1 + (_NOISE_UP_TO_HZ - 1) * between(0, 1) ** 2)).exp()
    peaks = sum(
        between(0, 1) / harmonic * (-(((hertz - harmonic * rhythm) / _RHYTHM_WIDTH_HZ) ** 2)).exp()
        for harmonic in range(1, _HARMONICS + 1)
    )
    sizes = (between(0, 1) * noise + between(0, 3) * peaks) * torch.rand(count, 1, channels)
    motion = torch.fft.irfft(sizes * torch.randn(sizes.shape, dtype=torch.cfloat), samples, dim=1)
    strength = between(*map(math.log, _STRENGTHS_G)).exp()
    motion *= strength / motion[..., :3].std((1, 2), keepdim=True).clamp(min=1e-9)
    return like.mean(1, keepdim=True) + motion.to(like.device)
