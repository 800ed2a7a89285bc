"""Derived channels that several feature sets and networks start from."""

import math
from collections.abc import Sequence

import torch
from torch import Tensor, nn
from torch.nn import functional

from harlab.channels import GYROSCOPE, Triad, accelerometers, columns_of, triads


class WithMagnitudes(nn.Module):
    """Gives `[batch, channel, sample]`: the window's channels, then each triad's magnitude."""

    def __init__(self, channels: Sequence[str]) -> None:
        super().__init__()
        self.triads = triads(channels)
        self.count = len(channels) + len(self.triads)

    def forward(self, windows: Tensor) -> Tensor:
        channels = windows.transpose(1, 2).contiguous()
        if not self.triads:
            return channels
        x, y, z = (pick(channels, [each.first + axis for each in self.triads]) for axis in range(3))
        magnitudes = (x * x).addcmul(y, y).addcmul(z, z).sqrt()
        return torch.cat([channels, magnitudes], dim=1)


class SixAxes(nn.Module):
    """Keeps each device's acceleration and then its rotation, which is zero without a gyroscope.

    `columns` are the channels that it takes; that of an absent axis is the one after the last.
    """

    def __init__(self, channels: Sequence[str], user: str) -> None:
        super().__init__()
        gyroscopes = {each.device: columns_of([each]) for each in triads(channels, GYROSCOPE)}
        devices = accelerometers(channels, user)
        absent = [len(channels)] * 3
        self.devices = len(devices)
        self.columns = [
            column
            for each in devices
            for column in (*columns_of([each]), *gyroscopes.get(each.device, absent))
        ]
        self._keeps_all = self.columns == list(range(len(channels)))

    def forward(self, windows: Tensor) -> Tensor:
        return windows if self._keeps_all else functional.pad(windows, (0, 1))[..., self.columns]


def pick(signals: Tensor, channels: list[int]) -> Tensor:
    """Some channels of `[batch, channel, sample]`, with no copy if they are evenly spaced."""
    step = max(channels[1] - channels[0], 1) if channels[1:] else 1
    evenly = slice(channels[0], channels[-1] + 1, step)
    return signals[:, evenly if [*range(evenly.stop)[evenly]] == channels else channels]


def axes_of(sensors: Sequence[Triad], windows: Tensor) -> list[Tensor]:
    """Each sensor's signal as `[batch, axis, sample]`."""
    return [windows[..., each.columns].transpose(1, 2) for each in sensors]


def deviation(signals: Tensor) -> Tensor:
    """The standard deviation over the last axis, several times as fast as `Tensor.std`."""
    centred = signals - signals.mean(-1, keepdim=True)
    return torch.linalg.vector_norm(centred, dim=-1) / math.sqrt(signals.shape[-1])
