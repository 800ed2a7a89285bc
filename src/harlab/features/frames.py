"""A frame is a model's input representation of a window. It is exported with the model."""

from collections.abc import Callable

import torch
from torch import Tensor, nn

from harlab.channels import GYROSCOPE, columns_of, triads
from harlab.windows.window_set import Problem


class Frame(nn.Module):
    """Maps `[batch, sample, channel]` to the same layout. `problem` describes what comes out."""

    problem: Problem


class DeviceFrame(Frame):
    """The device's own axes, as recorded."""

    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.problem = problem

    def forward(self, windows: Tensor) -> Tensor:
        return windows


class WithoutGyroscope(Frame):
    """Zeroes every gyroscope, in training and at inference, and then applies another frame."""

    kept: Tensor

    def __init__(self, problem: Problem, frame: Frame) -> None:
        super().__init__()
        self.frame, self.problem = frame, frame.problem
        self.register_buffer("kept", torch.ones(len(problem.channels)))
        self.kept[columns_of(triads(problem.channels, GYROSCOPE))] = 0

    def forward(self, windows: Tensor) -> Tensor:
        return self.frame(windows * self.kept)


def framing(problem: Problem, frame: Callable[[Problem], Frame] | None, gyroscope: bool) -> Frame:
    chosen = (frame or DeviceFrame)(problem)
    return chosen if gyroscope else WithoutGyroscope(problem, chosen)
