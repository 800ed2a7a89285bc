"""Signals derived from any three-axis sensors, which do not change when a device is turned."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn
from torch.nn import functional

from harlab.channels import ACCELEROMETER, columns_of, triads

# Below these sizes a vector is noise, and its direction fades out in place of flickering.
_NOISE, _NOISE_OF_MEAN, _NOISE_OF_COVARIANCE = 0.001, 0.01, 0.003


class SensorSignals(nn.Module):
    """From `[batch, channel, sample]`, the window's channels and derived signals in three groups.

    They are the sensors' own axes; the other channels, with each sensor's magnitude and vertical
    part; and each sensor's horizontal motion. Up is the mean acceleration of the sensor's device,
    or the sensor's own mean if that has no accelerometer.
    """

    def __init__(self, channels: Sequence[str]) -> None:
        super().__init__()
        sensors = triads(channels)
        self.axes = columns_of(sensors)
        self.others = [each for each in range(len(channels)) if each not in self.axes]
        places = {each.device: at for at, each in enumerate(sensors) if each.kind == ACCELEROMETER}
        self.references = [places.get(each.device, at) for at, each in enumerate(sensors)]

    def forward(self, signals: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        if not self.axes:
            return signals[:, :0], signals, signals[:, :0]
        axes, samples = signals[:, self.axes], int(signals.shape[2])
        vectors = axes.reshape(-1, len(self.references), 3, samples)
        mean = vectors.mean(3, keepdim=True)
        up = (mean / _length(mean, _NOISE_OF_MEAN))[:, self.references]
        vertical = (vectors * up).sum(2, keepdim=True)
        horizontal = vectors - up * vertical
        sway = _length(horizontal, _NOISE)
        bounce = (vertical - vertical.mean(3, keepdim=True))[:, self.references]
        slope = functional.pad(bounce[..., 2:] - bounce[..., :-2], (1, 1))
        # A heading is the horizontal direction in which a sensor varies with one of these cues.
        cues = torch.cat([bounce, slope, sway * sway], 2)
        headings = (horizontal - horizontal.mean(3, keepdim=True)) @ cues.transpose(2, 3) / samples
        along = (headings / _length(headings, _NOISE_OF_COVARIANCE)).transpose(2, 3) @ horizontal
        plain = torch.cat([_length(vectors, _NOISE), vertical], 2).flatten(1, 2)
        if self.others:
            plain = torch.cat([plain, signals[:, self.others]], 1)
        return axes, plain, torch.cat([sway, along], 2).flatten(1, 2)


def _length(vectors: Tensor, floor: float) -> Tensor:
    return ((vectors * vectors).sum(2, keepdim=True) + floor**2).sqrt()
