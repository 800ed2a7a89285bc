"""Design B's network: dilated depthwise-separable blocks."""

from itertools import pairwise

from torch import Tensor, nn

from harlab.models.layers import classifier
from harlab.models.network import Network, Standardise
from harlab.windows.window_set import Problem


class SeparableCnn(Network):
    def __init__(
        self,
        problem: Problem,
        filters: list[int],
        dilations: list[int],
        strides: list[int],
        kernel: int,
        head_widths: list[int],
        dropout: float,
    ) -> None:
        super().__init__()
        widths = [len(problem.channels), *filters]
        self.blocks = nn.Sequential(Standardise(widths[0], 1, 1))
        for (inputs, outputs), dilation, stride in zip(
            pairwise(widths), dilations, strides, strict=True
        ):
            # Two-dimensional layers of height 1: only they have fast depthwise kernels on a CPU.
            self.blocks.extend(
                [
                    nn.Conv2d(
                        inputs,
                        inputs,
                        (1, kernel),
                        stride=(1, stride),
                        padding=(0, dilation * (kernel // 2)),
                        dilation=(1, dilation),
                        groups=inputs,
                        bias=False,
                    ),
                    nn.Conv2d(inputs, outputs, 1, bias=False),
                    nn.BatchNorm2d(outputs),
                    nn.ReLU6(),
                ]
            )
        self.head = classifier([filters[-1], *head_widths], len(problem.classes), dropout)

    def forward(self, windows: Tensor) -> Tensor:
        return self.head(self.blocks(windows.unsqueeze(1).permute(0, 3, 1, 2)).mean((2, 3)))
