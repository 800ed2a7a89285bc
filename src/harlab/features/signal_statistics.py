"""The level, shape and spectrum of each signal in a window."""

import math

import torch
from torch import Tensor, nn
from torch.nn import functional

# A longer window's spectrum is the mean of those of its segments, as in Welch's method.
_SEGMENT_SECONDS, _FEWEST_SAMPLES, _MOST_SAMPLES = 3, 32, 300
# In cycles a segment. For 3 s the bands end at 0.5, 1.1, 1.5, 1.9, 2.5, 3.5, 5, 8 and 12 Hz.
_BAND_ENDS = (1, 3, 4, 5, 7, 10, 15, 24, 36)
_NOISE, _LEAST_POWER = 0.001, 0.003


class SignalStatistics(nn.Module):
    """From `[batch, signal, sample]` to `[batch, signal, statistic]`.

    They are the mean, deviation, standardised extremes, skewness, kurtosis, roughness, trend, and
    the shares of power in nine bands. Those that span orders of magnitude are logarithms.
    """

    count = 8 + len(_BAND_ENDS)
    waves: Tensor
    bands: Tensor

    def __init__(self, samples: int, rate: float) -> None:
        super().__init__()
        wanted = min(max(_SEGMENT_SECONDS * rate, _FEWEST_SAMPLES), _MOST_SAMPLES)
        self.samples, self.segments = samples, max(1, round(samples / wanted))
        self.length = samples // self.segments
        cycles = torch.arange(1, min(self.length // 2, _BAND_ENDS[-1]) + 1)
        # A product with waves is quicker than an FFT of so few bins, and any ONNX runtime has it.
        phases = torch.outer(torch.arange(self.length), cycles) * (2 * math.pi / self.length)
        taper = torch.hann_window(self.length)[:, None].sqrt() / self.length
        bands = functional.one_hot(
            torch.bucketize(cycles, torch.tensor(_BAND_ENDS)), len(_BAND_ENDS)
        )
        self.register_buffer("waves", torch.cat([phases.cos(), phases.sin()], 1) * taper, False)
        self.register_buffer("bands", bands.float().repeat(2, 1), False)

    def forward(self, signals: Tensor) -> Tensor:
        mean = signals.mean(2, keepdim=True)
        motion = signals - mean
        deviation = (motion * motion).mean(2, keepdim=True).sqrt() + _NOISE
        shape = motion / deviation
        squares, steps = shape * shape, shape[..., 1:] - shape[..., :-1]
        moments = [
            shape.amax(2),
            shape.amin(2),
            _compressed((squares * shape).mean(2)),
            ((squares * squares).mean(2) + 0.1).log(),
            ((steps * steps).mean(2) + _NOISE).log(),
            _compressed(30 * motion[..., self.samples // 2 :].mean(2)),
        ]
        segments = shape[..., : self.segments * self.length]
        parts = segments.reshape(-1, int(shape.shape[1]), self.segments, self.length) @ self.waves
        power = (parts * parts).mean(2) @ self.bands + _LEAST_POWER
        return torch.cat([mean, deviation.log(), torch.stack(moments, 2), power.log()], 2)


def _compressed(values: Tensor) -> Tensor:
    """A signed logarithm, as `asinh` is, which torch does not export."""
    return values.sign() * (2 * values.abs() + 1).log()
