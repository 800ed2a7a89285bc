"""Design D: one CNN names the activity, and a second the breathing of someone stationary."""

from collections.abc import Iterable
from itertools import pairwise

import torch
from torch import Tensor, nn
from torch.nn import functional

from harlab.errors import HarlabError
from harlab.models.layers import OverTime, classifier
from harlab.models.network import Network, Standardise
from harlab.models.parts import ClassParts
from harlab.windows.window_set import Problem


class TwoLevel(Network):
    """Two CNNs that share no weights. A task without kinds of breathing has only the first.

    The second is trained and scaled on stationary windows alone, as movement would swamp a breath.
    """

    def __init__(
        self,
        problem: Problem,
        filters: list[int],
        kernel: int,
        activity_widths: list[int],
        breathing_widths: list[int],
        dropout: float,
    ) -> None:
        super().__init__()
        self.parts = ClassParts(problem.classes)
        steps = problem.samples - len(filters) * (kernel - 1)
        if steps < 1:
            raise HarlabError("the window is too short for the two-level CNN's convolutions")

        def level(widths: list[int], classes: int) -> nn.Sequential:
            return nn.Sequential(
                Standardise(1, len(problem.channels)),
                _Convolutions([len(problem.channels), *filters], kernel, dropout),
                classifier([steps * filters[-1], *widths], classes, dropout=0),
            )

        self.activity = level(activity_widths, len(self.parts.activities))
        self.breathing = None
        if self.parts.has_breathing:
            self.breathing = level(breathing_widths, len(self.parts.kinds))

    def forward(self, windows: Tensor) -> Tensor:
        if self.breathing is None:
            return self.activity(windows)
        return self.parts.cascade(self.activity(windows), self.breathing(windows))

    def loss(self, windows: Tensor, targets: Tensor) -> Tensor:
        loss = functional.cross_entropy(self.activity(windows), self.parts.activity[targets])
        still = self.parts.breathing_varies[targets]
        if self.breathing is None or not still.any():
            return loss
        kinds = self.parts.breathing[targets[still]]
        return loss + functional.cross_entropy(self.breathing(windows[still]), kinds)

    @torch.no_grad()
    def calibrate(self, batches: Iterable[tuple[Tensor, Tensor]]) -> None:
        scalers = [layer for layer in self.modules() if isinstance(layer, Standardise)]
        for windows, targets in batches:
            still = windows[self.parts.breathing_varies[targets]]
            for scaler, seen in zip(scalers, (windows, still), strict=False):
                if len(seen):
                    scaler.observe((seen,))


class _Convolutions(nn.Module):
    def __init__(self, widths: list[int], kernel: int, dropout: float) -> None:
        super().__init__()
        self.layers = OverTime()
        for inputs, outputs in pairwise(widths):
            convolve = nn.Conv2d(inputs, outputs, (1, kernel))
            self.layers.extend(
                [convolve, nn.ReLU(inplace=True), nn.BatchNorm2d(outputs), nn.Dropout(dropout)]
            )

    def forward(self, windows: Tensor) -> Tensor:
        return self.layers(windows.transpose(1, 2)).transpose(1, 2).flatten(1)
