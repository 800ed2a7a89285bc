"""One network for any channels, rate and window: two small CNNs that err in different ways."""

import math
from collections.abc import Iterable, Sequence

import torch
from torch import Tensor, nn
from torch.nn import functional

from harlab.channels import triads
from harlab.features.sensor_signals import SensorSignals
from harlab.features.signal_statistics import SignalStatistics
from harlab.models.layers import global_pools, strided_convolutions
from harlab.models.network import Network, Standardise
from harlab.windows.window_set import Problem

# A faster window is averaged down to about this rate, as long as it keeps this many samples.
_RATE, _FEWEST_SAMPLES = 50, 128
# Convolutions halve the length until it is no more than this.
_MOST_STEPS = 28
# Wide inputs get narrower layers, so that the file stays under 1 MB.
_MOST_SIGNALS, _PROJECTED, _PROJECTION_WEIGHTS = 96, 48, 8_000
_DENSE, _DENSE_WEIGHTS, _HEAD = 96, (36_000, 10_000), 64
_LEAST_WIDTH = 4
# A statistic that hardly varied in training must not swamp the others when it does.
_MOST_DEVIATIONS = 6
_NOISE = 0.01


class Generalist(Network):
    """The mean of the logits of two members, which each learn by a loss of their own.

    One convolves the sensors' own axes, which tell postures apart. The other convolves signals
    that stay the same when a device is turned. Each also reads statistics of the window.
    """

    centre: Tensor
    unit: Tensor

    def __init__(self, problem: Problem, filters: Sequence[int], label_smoothing: float) -> None:
        super().__init__()
        self.label_smoothing, self.sensors = label_smoothing, triads(problem.channels)
        self.step = max(1, min(int(problem.rate // _RATE), problem.samples // _FEWEST_SAMPLES))
        channels, samples = len(problem.channels), problem.samples // self.step
        self.register_buffer("centre", torch.zeros(channels, 1))
        self.register_buffer("unit", torch.ones(channels, 1))
        self.signals = SensorSignals(problem.channels)
        self.statistics = SignalStatistics(samples, problem.rate / self.step)
        axes, plain, horizontal = (
            each.shape[1] for each in self.signals(torch.zeros(1, channels, samples))
        )
        self.axes, self.oriented = axes, axes + plain
        count = self.statistics.count
        self.standardise = Standardise(self.oriented, count)
        shared = filters, samples, len(problem.classes)
        self.members = nn.ModuleList(
            [
                _Member(self.oriented, self.oriented * count, _DENSE_WEIGHTS[0], *shared),
                _Member(plain + horizontal, self.oriented * 2, _DENSE_WEIGHTS[1], *shared),
            ]
        )

    def forward(self, windows: Tensor) -> Tensor:
        first, second = self.member_logits(windows)
        return (first + second) / 2

    @torch.no_grad()
    def calibrate(self, batches: Iterable[tuple[Tensor, Tensor]]) -> None:
        """Find each channel's unit. A sensor's axes share one and keep their zero, as a vector."""
        windows = _thinned(torch.cat([_thinned(each, 32) for each, _ in batches]), 1024)
        unit, centre = torch.std_mean(windows, (0, 1))
        for sensor in self.sensors:
            centre[sensor.columns] = 0
            unit[sensor.columns] = windows[..., sensor.columns].square().sum(2).mean().sqrt()
        self.centre.copy_(centre[:, None])
        self.unit.copy_(torch.where(unit > 0, unit, 1)[:, None])
        super().calibrate((each, each) for each in windows.split(128))

    def member_logits(self, windows: Tensor) -> list[Tensor]:
        channels = functional.avg_pool1d(windows.transpose(1, 2).contiguous(), self.step)
        signals = torch.cat(self.signals((channels - self.centre) / self.unit), 1)
        statistics = self.standardise(self.statistics(signals[:, : self.oriented]))
        statistics = statistics.clamp(-_MOST_DEVIATIONS, _MOST_DEVIATIONS)
        # Faint motion is magnified, so that its shape counts. The statistics keep its strength.
        mean = signals.mean(2, keepdim=True)
        motion = signals - mean
        shapes = motion / ((motion * motion).mean(2, keepdim=True).sqrt() + _NOISE) + mean
        return [
            self.members[0](shapes[:, : self.oriented], statistics),
            self.members[1](shapes[:, self.axes :], statistics[..., :2]),
        ]


class _Member(nn.Module):
    def __init__(
        self,
        signals: int,
        statistics: int,
        dense_weights: int,
        filters: Sequence[int],
        samples: int,
        classes: int,
    ) -> None:
        super().__init__()
        halvings = math.ceil(math.log2(samples / _MOST_STEPS))
        strides = [2 if layer < halvings else 1 for layer in range(len(filters))]
        kernels = [*[5] * (len(filters) - 1), 3]
        if signals > _MOST_SIGNALS:
            filters = [_narrowed(_PROJECTED, _PROJECTION_WEIGHTS, signals), *filters]
            kernels, strides = [1, *kernels], [1, *strides]
        self.convolutions = strided_convolutions([signals, *filters], kernels, strides)
        width = _narrowed(_DENSE, dense_weights, statistics)
        self.dense = nn.Sequential(nn.Flatten(), nn.Dropout(0.1), *_dense(statistics, width))
        self.head = nn.Sequential(
            *_dense(2 * filters[-1] + width, _HEAD), nn.Linear(_HEAD, classes)
        )

    def forward(self, signals: Tensor, statistics: Tensor) -> Tensor:
        pools = global_pools(self.convolutions(signals), peaks=True)
        return self.head(torch.cat([*pools, self.dense(statistics)], 1))


def _dense(inputs: int, outputs: int) -> list[nn.Module]:
    return [nn.Linear(inputs, outputs, bias=False), nn.BatchNorm1d(outputs), nn.ReLU(inplace=True)]


def _thinned(windows: Tensor, fewest: int) -> Tensor:
    return windows[:: max(1, len(windows) // fewest)]


def _narrowed(width: int, most_weights: int, inputs: int) -> int:
    return max(_LEAST_WIDTH, min(width, most_weights // inputs))
