"""What the general time-series baselines share."""

from collections.abc import Sequence

from torch import Tensor, nn

from harlab.models.network import Standardise
from harlab.windows.window_set import Problem


class DownsampledInput(nn.Module):
    """Standardises `[batch, channel, sample]`, and averages it down to about `rate`."""

    def __init__(self, problem: Problem, rate: float | None) -> None:
        super().__init__()
        step = max(1, int(problem.rate // rate)) if rate else 1
        self.standardise, self.pool = Standardise(len(problem.channels), 1), nn.AvgPool1d(step)
        self.samples = problem.samples // step

    def forward(self, signals: Tensor) -> Tensor:
        return self.pool(self.standardise(signals))


def convolution(inputs: int, outputs: int, kernel: int) -> nn.Conv2d:
    """A convolution for `OverTime` that keeps the length, which takes an odd kernel."""
    if not kernel % 2:
        raise ValueError(f"a kernel's length must be odd, not {kernel}")
    return nn.Conv2d(inputs, outputs, (1, kernel), padding=(0, kernel // 2), bias=False)


class Residual(nn.Module):
    """A residual block for `OverTime`, whose shortcut is batch norm, after any projection."""

    def __init__(
        self, layers: Sequence[nn.Module], inputs: int, outputs: int, projects: bool = True
    ) -> None:
        super().__init__()
        self.layers = nn.Sequential(*layers)
        projection = convolution(inputs, outputs, 1) if projects else nn.Identity()
        self.shortcut = nn.Sequential(projection, nn.BatchNorm2d(outputs))

    def forward(self, images: Tensor) -> Tensor:
        return (self.layers(images) + self.shortcut(images)).relu_()
