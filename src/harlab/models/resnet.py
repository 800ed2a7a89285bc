"""The residual network for time series of Wang, Yan and Oates (2017)."""

from collections.abc import Sequence
from itertools import pairwise

from torch import Tensor, nn

from harlab.models.layers import OverTime, mean_over_time, strided_convolutions
from harlab.models.network import Network
from harlab.models.time_series import DownsampledInput, Residual
from harlab.windows.window_set import Problem


class ResNet(Network):
    """A block for each of `filters`, with a convolution for each of `kernels`.

    Its authors project a shortcut only where the width changes. Settings without `always_project`
    are those of harlab up to 1.1.0, whose weights have a projection in every block.
    """

    takes_any_length = True

    def __init__(
        self,
        problem: Problem,
        filters: Sequence[int],
        kernels: Sequence[int],
        rate: float | None,
        always_project: bool = True,
    ) -> None:
        super().__init__()
        self.input = DownsampledInput(problem, rate)
        self.blocks = OverTime()
        for inputs, outputs in pairwise([len(problem.channels), *filters]):
            widths, strides = [inputs, *[outputs] * len(kernels)], [1] * len(kernels)
            *layers, _last_relu = strided_convolutions(widths, kernels, strides)
            projects = always_project or inputs != outputs
            self.blocks.append(Residual(layers, inputs, outputs, projects))
        self.head = nn.Linear(filters[-1], len(problem.classes))

    def forward(self, windows: Tensor) -> Tensor:
        return self.head(mean_over_time(self.blocks(self.input(windows.transpose(1, 2)))))
