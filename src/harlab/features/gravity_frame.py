"""Acceleration in a gravity-aligned frame, invariant to rotating or mirroring the device."""

from collections.abc import Sequence
from dataclasses import replace

import torch
from torch import Tensor
from torch.nn import functional

from harlab.channels import accelerometers
from harlab.conventions import CHANNELS
from harlab.errors import HarlabError
from harlab.features.channels import axes_of
from harlab.features.frames import Frame
from harlab.windows.window_set import Problem

HEADINGS = ("with_bounce", "with_slope", "with_jolts")
# These hold one value for the whole window.
_CONSTANTS = ("has_gravity", "strength")
SIGNALS = ("vertical", "upward", "sway", "total", "effort", *HEADINGS, *_CONSTANTS)

# Gravity counts in full from a mean of 0.67 g, and as absent under 0.5 g.
_GRAVITY_FROM, _GRAVITY_RAMP = 0.25, 0.2
# Below these sizes a vector is noise, and its direction fades out in place of flickering.
_NOISE_G = 0.01
_NOISE_CORRELATION = 0.003
_NOISE_AXIS = 0.001
# Weaker motion is not magnified any further, or rest would look like noise at full size.
_LEAST_STRENGTH_G = 0.05


class GravityFrame(Frame):
    """The chosen `signals` of each accelerometer, averaged down to about `rate` if one is given.

    If `relative`, each is divided by the window's RMS dynamic acceleration, so that gait has the
    same amplitude at a wrist as in a pocket. The signal `strength` is the logarithm of that RMS.
    `shapes` are signals that are given once more, so divided, after the others.

    Six signals take the place and the names of a device's six channels, so that every network
    and feature set can read them. No other sensor is read.
    """

    def __init__(
        self,
        problem: Problem,
        signals: Sequence[str],
        rate: float | None = None,
        first_device_only: bool = False,
        relative: bool = False,
        shapes: Sequence[str] = (),
    ) -> None:
        super().__init__()
        if not signals or not {*signals, *shapes} <= set(SIGNALS):
            raise HarlabError(f"frame.signals and frame.shapes take some of {', '.join(SIGNALS)}")
        self.signals = [*signals, *shapes]
        self.is_divided = [relative and name not in _CONSTANTS for name in signals]
        self.is_divided += [True] * len(shapes)
        sensors = accelerometers(problem.channels, "the gravity frame")
        self.sensors = sensors[:1] if first_device_only else sensors
        self.step = max(1, int(problem.rate // rate)) if rate else 1
        own = [*signals, *(f"{name}_shape" for name in shapes)]
        names = CHANNELS if len(own) == len(CHANNELS) else own
        self.problem = replace(
            problem,
            channels=[name for _ in self.sensors for name in names],
            rate=problem.rate / self.step,
            samples=problem.samples // self.step,
            hop=max(1, problem.hop // self.step),
        )

    def forward(self, windows: Tensor) -> Tensor:
        first, *others = map(self._of_device, axes_of(self.sensors, windows))
        return (torch.cat([first, *others], 1) if others else first).transpose(1, 2)

    def _of_device(self, acceleration: Tensor) -> Tensor:
        signals = gravity_signals(functional.avg_pool1d(acceleration, self.step))
        effort = signals["effort"]
        strength = ((effort * effort).mean(2, keepdim=True) + _LEAST_STRENGTH_G**2).sqrt()
        signals["strength"] = _throughout(strength.log(), effort)
        chosen = zip(self.signals, self.is_divided, strict=True)
        return torch.cat(
            [signals[n] / strength if divided else signals[n] for n, divided in chosen], 1
        )


def gravity_signals(acceleration: Tensor) -> dict[str, Tensor]:
    """Signals as `[batch, 1, sample]`, from `[batch, 3, sample]` by dot products alone.

    `effort` is the magnitude of dynamic acceleration, and `sway` that of its horizontal part.
    Up is the mean acceleration or, with gravity removed, the axis along which impacts fall.
    """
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
    return {
        "vertical": vertical,
        "upward": vertical + has_gravity,
        "sway": sway,
        "total": length(acceleration) - has_gravity,
        "effort": effort,
        "has_gravity": _throughout(has_gravity, vertical),
        **dict(zip(HEADINGS, _along_headings(horizontal, vertical, sway).split(1, 1), strict=True)),
    }


def length(vectors: Tensor, floor: float = _NOISE_G) -> Tensor:
    return (_square(vectors) + floor**2).sqrt()


def _along_headings(horizontal: Tensor, vertical: Tensor, sway: Tensor) -> Tensor:
    """Horizontal motion along its covariances with `vertical`, its derivative, and `sway`²."""
    slope = functional.conv1d(vertical, vertical.new_tensor([[[-1, 0, 1]]]), padding=1)
    cues = torch.cat([vertical, slope, sway * sway], 1)
    headings = _direction(
        horizontal @ cues.transpose(1, 2) / int(cues.shape[2]), _NOISE_CORRELATION
    )
    return headings.transpose(1, 2) @ horizontal


def _throughout(value: Tensor, like: Tensor) -> Tensor:
    """As `expand_as`, but the exported graph need not look up the shape."""
    return value * value.new_ones(int(like.shape[2]))


def _square(vectors: Tensor) -> Tensor:
    return (vectors * vectors).sum(1, keepdim=True)


def _direction(vectors: Tensor, floor: float) -> Tensor:
    return vectors / length(vectors, floor)
