"""Derived channels that several feature sets and networks start from."""

import math

import torch
from torch import Tensor

from harlab.conventions import CHANNELS


def with_magnitudes(windows: Tensor) -> Tensor:
    """`[batch, channel, sample]`: the window's channels, then each sensor's magnitude."""
    channels = windows.transpose(1, 2).contiguous()
    x, y, z = channels[:, 0::3], channels[:, 1::3], channels[:, 2::3]
    magnitudes = (x * x).addcmul(y, y).addcmul(z, z).sqrt()
    return torch.cat([channels, magnitudes], dim=1)


def accelerations(windows: Tensor) -> list[Tensor]:
    """Each device's acceleration as `[batch, axis, sample]`."""
    return [device[:, :3] for device in windows.transpose(1, 2).split(len(CHANNELS), dim=1)]


def deviation(signals: Tensor) -> Tensor:
    """The standard deviation over the last axis, several times as fast as `Tensor.std`."""
    centred = signals - signals.mean(-1, keepdim=True)
    return torch.linalg.vector_norm(centred, dim=-1) / math.sqrt(signals.shape[-1])
