"""A CNN for devices worn in a known place, where both a breath and a stride must be seen."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from harlab.models.layers import classifier, strided_convolutions
from harlab.models.network import Network
from harlab.models.parts import ClassParts
from harlab.signals import CHANNELS
from harlab.windows.window_set import Problem

# About the noise of a sensor at rest, in g and rad/s. Motion is read on a log scale above it.
_FLOORS = (0.005,) * 3 + (0.01,) * 3


class WornCnn(Network):
    """Reads each channel's motion twice, as shape and as size, and keeps the device's orientation.

    In training each device is tilted by about `tilt_degrees` and its motion scaled by about
    `gain`, as on another body.
    """

    floors: Tensor

    def __init__(
        self,
        problem: Problem,
        filters: list[int],
        strides: list[int],
        kernels: list[int],
        head_width: int,
        dropout: float,
        tilt_degrees: float,
        gain: float,
        label_smoothing: float,
    ) -> None:
        super().__init__()
        channels = len(problem.channels)
        self.devices = channels // len(CHANNELS)
        self.tilt_degrees, self.gain, self.label_smoothing = tilt_degrees, gain, label_smoothing
        self.parts = ClassParts(problem.classes)
        self.register_buffer("floors", torch.tensor(_FLOORS * self.devices))
        self.convolutions = strided_convolutions([3 * channels, *filters], kernels, strides)
        self.statistics = nn.Sequential(nn.Linear(2 * channels, filters[-1]), nn.ReLU())
        self.widths = [len(self.parts.activities), len(self.parts.kinds)]
        self.head = classifier([2 * filters[-1], head_width], sum(self.widths), dropout)

    def forward(self, windows: Tensor) -> Tensor:
        mean = windows.mean(1, keepdim=True)
        motion = windows - mean
        spread = (motion * motion).mean(1, keepdim=True).sqrt() + self.floors
        size = motion.sign() * (motion.abs() / self.floors + 1).log() / 2
        views = torch.cat([motion / spread, size, mean.expand_as(motion)], dim=2)
        summary = self.convolutions(views.transpose(1, 2)).mean(2)
        statistics = torch.cat([2 * mean, (spread / self.floors).log() / 2], dim=2).squeeze(1)
        logits = self.head(torch.cat([summary, self.statistics(statistics)], dim=1))
        return self.parts.join(*logits.split(self.widths, dim=1))

    def loss(self, windows: Tensor, targets: Tensor) -> Tensor:
        logits = self(self._on_another_body(windows))
        return functional.cross_entropy(logits, targets, label_smoothing=self.label_smoothing)

    def _on_another_body(self, windows: Tensor) -> Tensor:
        count = len(windows)
        noise = windows.new_empty(count, self.devices, 3, 3).normal_()
        turns = (noise - noise.mT) * torch.deg2rad(torch.tensor(self.tilt_degrees)) / 6**0.5
        vectors = windows.unflatten(2, (self.devices, 2, 3))
        with torch.autocast(windows.device.type, enabled=False):  # Half precision hides a breath.
            tilted = torch.einsum("bdij,btdsj->btdsi", turns.matrix_exp(), vectors).flatten(2)
        mean = tilted.mean(1, keepdim=True)
        return mean + (tilted - mean) * windows.new_empty(count, 1, 1).normal_(0, self.gain).exp()
