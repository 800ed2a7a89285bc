"""harlab's own design: a small CNN in the frame of gravity, trained on imitated strangers."""

from collections.abc import Callable, Mapping, Sequence

import torch
from torch import Tensor, nn
from torch.nn import functional

from harlab.augment.strangers import Strangers
from harlab.features.gravity_frame import GravityFrame
from harlab.models.layers import strided_convolutions
from harlab.models.network import Network
from harlab.signals import CHANNELS
from harlab.windows.window_set import Problem

# Gait has little above 12 Hz, and many phones log no faster than this.
_WORKING_RATE = 25


class Upright(Network):
    """Reads the first device's accelerometer. The gyroscope serves only to imitate strangers.

    `log_priors` are added to the named classes' logits in use, but not in training.
    """

    log_priors: Tensor

    def __init__(
        self,
        problem: Problem,
        filters: Sequence[int],
        kernels: Sequence[int],
        strides: Sequence[int],
        label_smoothing: float,
        headings: bool,
        log_priors: Mapping[str, float],
        strangers: Callable[[Problem], Strangers],
    ) -> None:
        super().__init__()
        self.strangers, self.label_smoothing = strangers(problem), label_smoothing
        self.slow_down = nn.AvgPool1d(max(1, int(problem.rate // _WORKING_RATE)))
        self.frame = GravityFrame(headings)
        self.convolutions = strided_convolutions([self.frame.channels, *filters], kernels, strides)
        self.head = nn.Linear(filters[-1], len(problem.classes))
        priors = [float(log_priors.get(name, 0)) for name in problem.classes]
        self.register_buffer("log_priors", torch.tensor(priors))

    def forward(self, windows: Tensor) -> Tensor:
        return self.evidence(windows[..., :3].transpose(1, 2)) + self.log_priors

    def evidence(self, acceleration: Tensor) -> Tensor:
        """Logits for `[batch, 3, sample]` of any length."""
        return self.head(self.convolutions(self.frame(self.slow_down(acceleration))).mean(2))

    def loss(self, windows: Tensor, targets: Tensor) -> Tensor:
        acceleration, gyroscope = (
            windows[..., : len(CHANNELS)].transpose(1, 2).contiguous().chunk(2, dim=1)
        )
        # Imitations use Fourier transforms, which have no half-precision form.
        with torch.autocast(windows.device.type, enabled=False):
            imitated = self.strangers(acceleration, gyroscope, targets)
        logits = self.evidence(imitated)
        return functional.cross_entropy(logits, targets, label_smoothing=self.label_smoothing)
