"""Design E: three views of a window, a head each for activity and breathing, and a gravity rule."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import torch
from scipy.ndimage import uniform_filter1d
from torch import Tensor, nn
from torch.nn import functional

from harlab.channels import accelerometers, columns_of
from harlab.errors import HarlabError
from harlab.models.layers import OverTime, classifier, dense_layers
from harlab.models.network import Network, Standardise
from harlab.models.parts import ClassParts
from harlab.models.posture import PostureRule
from harlab.windows.window_set import Problem

_FOURIER_POOL = 5


class ThreeBranch(Network):
    """The activity head has one class for all `postures`, which a `PostureRule` tells apart."""

    def __init__(
        self,
        problem: Problem,
        gyroscope: bool,
        smoothing: int,
        filters: list[int],
        kernel: int,
        branch_width: int,
        joint_widths: list[int],
        head_width: int,
        dropout: float,
        postures: list[str],
        sensor_axes: bool,
    ) -> None:
        super().__init__()
        self.parts = ClassParts(problem.classes)
        sensors = accelerometers(problem.channels, "the three-branch CNN")
        self.posture = PostureRule(sensors[0], self.parts.activities, postures, sensor_axes)
        columns = list(range(len(problem.channels))) if gyroscope else columns_of(sensors)
        self.views = _Views(problem, columns, smoothing)
        shape = len(self.views.columns), problem.samples
        self.scalers = nn.ModuleList(Standardise(*shape) for _ in range(3))
        self.branches = nn.ModuleList(
            _branch(*shape, pool, filters, kernel, branch_width) for pool in (1, _FOURIER_POOL, 1)
        )
        self.joint = dense_layers([3 * branch_width, *joint_widths], dropout)
        widths = [joint_widths[-1], head_width]
        self.activity = classifier(widths, self.posture.merged_count, dropout=0)
        self.breathing = classifier(widths, len(self.parts.kinds), dropout=0)

    def forward(self, windows: Tensor) -> Tensor:
        merged, breathing = self._heads(windows)
        return self.parts.cascade(self.posture(merged, windows), breathing)

    def loss(self, windows: Tensor, targets: Tensor) -> Tensor:
        merged, breathing = self._heads(windows)
        loss = functional.cross_entropy(merged, self.posture.merged[self.parts.activity[targets]])
        breathing_losses = functional.cross_entropy(
            breathing, self.parts.breathing[targets], reduction="none"
        )
        return loss + (breathing_losses * self.parts.breathing_varies[targets]).mean()

    @torch.no_grad()
    def calibrate(self, batches: Iterable[tuple[Tensor, Tensor]]) -> None:
        for windows, targets in batches:
            self.posture.observe(windows, self.parts.activity[targets])
            for scaler, view in zip(self.scalers, self.views(windows), strict=True):
                assert isinstance(scaler, Standardise)
                scaler.observe((view,))

    def _heads(self, windows: Tensor) -> tuple[Tensor, Tensor]:
        steps = zip(self.branches, self.scalers, self.views(windows), strict=True)
        joined = self.joint(torch.cat([branch(scale(view)) for branch, scale, view in steps], 1))
        return self.activity(joined), self.breathing(joined)


class _Views(nn.Module):
    """The window, its Fourier amplitudes and its smoothed gradient, as `[batch, channel, sample]`.

    The transforms are matrix products, which every ONNX runtime has.
    """

    cosines: Tensor
    sines: Tensor
    gradient: Tensor

    def __init__(self, problem: Problem, columns: list[int], smoothing: int) -> None:
        super().__init__()
        self.columns = columns
        impulses = np.eye(problem.samples)
        fourier = np.fft.fft(impulses)
        gradient = np.gradient(uniform_filter1d(impulses, smoothing, mode="nearest"), axis=1)
        matrices = {"cosines": fourier.real, "sines": fourier.imag, "gradient": gradient}
        for name, matrix in matrices.items():
            self.register_buffer(name, torch.tensor(matrix, dtype=torch.float32))

    def forward(self, windows: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        raw = windows.transpose(1, 2)[:, self.columns]
        # Beside gravity, a breath is lost to rounding, so the mean is transformed apart.
        mean = raw.mean(2, keepdim=True)
        centred = raw - mean
        real = centred @ self.cosines + functional.pad(mean * raw.shape[2], (0, raw.shape[2] - 1))
        imaginary = centred @ self.sines
        return raw, (real * real + imaginary * imaginary).sqrt(), centred @ self.gradient


def _branch(
    channels: int, samples: int, first_pool: int, filters: list[int], kernel: int, width: int
) -> nn.Sequential:
    steps = samples // first_pool // 2 ** len(filters)
    if steps < 1:
        raise HarlabError("the window is too short for the three-branch CNN's pooling")
    layers: list[nn.Module] = [nn.MaxPool2d((1, first_pool))] if first_pool > 1 else []
    for inputs, outputs in pairwise([channels, *filters]):
        convolve = nn.Conv2d(inputs, outputs, (1, kernel), padding=(0, kernel // 2))
        layers += [convolve, nn.MaxPool2d((1, 2)), nn.ReLU()]
    dense = nn.Linear(steps * filters[-1], width)
    return nn.Sequential(OverTime(*layers), nn.Flatten(), dense, nn.ReLU())
