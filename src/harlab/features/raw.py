"""The window itself as one long row."""

from torch import Tensor, nn

from harlab.windows.window_set import Problem


class RawWindow(nn.Module):
    def __init__(self, problem: Problem) -> None:
        super().__init__()

    def forward(self, windows: Tensor) -> Tensor:
        return windows.flatten(1)
