"""Acceleration seen from the body: the same however the device is turned or mirrored."""

import torch
from torch import Tensor, nn
from torch.nn import functional

# Gravity counts in full from a mean of 0.67 g, and as absent under 0.5 g.
_GRAVITY_FROM, _GRAVITY_RAMP = 0.25, 0.2
# Below these sizes a vector is noise, and its direction fades out in place of flickering.
_NOISE_G = 0.01
_NOISE_CORRELATION = 0.003
_NOISE_AXIS = 0.001


class GravityFrame(nn.Module):
    """Maps `[batch, 3, sample]` in g to `[batch, channels, sample]`, by dot products alone.

    Up is the mean acceleration or, with gravity removed, the axis along which impacts fall.
    """

    def __init__(self, headings: bool) -> None:
        super().__init__()
        self.headings = headings
        self.channels = 8 if headings else 5

    def forward(self, acceleration: Tensor) -> Tensor:
        mean = acceleration.mean(2, keepdim=True)
        motion = acceleration - mean
        effort = length(motion)
        has_gravity = ((_square(mean) - _GRAVITY_FROM) / _GRAVITY_RAMP).clamp(0, 1)
        # One step of power iteration. Unlike an eigenvector, it has a sign of its own.
        skew = (motion * effort * effort).mean(2, keepdim=True)
        impacts = _direction(motion @ (motion.transpose(1, 2) @ skew), _NOISE_AXIS)
        up = _direction(impacts + has_gravity * (mean - impacts), _NOISE_G)
        vertical = up.transpose(1, 2) @ motion
        horizontal = motion - up * vertical
        sway = length(horizontal)
        total = length(acceleration) - has_gravity
        channels = [vertical, sway, total, effort, has_gravity.expand_as(vertical)]
        if self.headings:
            channels.append(_along_headings(horizontal, vertical, sway))
        return torch.cat(channels, 1)


def length(vectors: Tensor, floor: float = _NOISE_G) -> Tensor:
    return (_square(vectors) + floor**2).sqrt()


def _along_headings(horizontal: Tensor, vertical: Tensor, sway: Tensor) -> Tensor:
    """Horizontal motion along the ways that it goes with the bounce, its slope, and the jolts."""
    slope = functional.conv1d(vertical, vertical.new_tensor([[[-1, 0, 1]]]), padding=1)
    cues = torch.cat([vertical, slope, sway * sway], 1)
    headings = _direction(
        horizontal @ cues.transpose(1, 2) / int(cues.shape[2]), _NOISE_CORRELATION
    )
    return headings.transpose(1, 2) @ horizontal


def _square(vectors: Tensor) -> Tensor:
    return (vectors * vectors).sum(1, keepdim=True)


def _direction(vectors: Tensor, floor: float) -> Tensor:
    return vectors / length(vectors, floor)
