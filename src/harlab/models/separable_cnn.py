"""Design B's network: dilated depthwise-separable blocks."""

import math
from itertools import pairwise

from torch import Tensor, nn
from torch.nn import functional

from harlab.models.layers import OverTime, classifier, mean_over_time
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
        self.standardise = Standardise(widths[0], 1)
        self.blocks = OverTime()
        shapes = zip(pairwise(widths), dilations, strides, strict=True)
        for (inputs, outputs), dilation, stride in shapes:
            convolution = SeparableConvolution(inputs, outputs, kernel, stride, dilation)
            self.blocks.extend([convolution, nn.BatchNorm2d(outputs), nn.ReLU6()])
        self.head = classifier([filters[-1], *head_widths], len(problem.classes), dropout)

    def forward(self, windows: Tensor) -> Tensor:
        return self.head(mean_over_time(self.blocks(self.standardise(windows.transpose(1, 2)))))


class SeparableConvolution(nn.Module):
    def __init__(self, inputs: int, outputs: int, kernel: int, stride: int, dilation: int) -> None:
        super().__init__()
        self.stride, self.dilation = stride, dilation
        geometry = (1, stride), (0, dilation * (kernel // 2)), (1, dilation)
        self.depthwise = nn.Conv2d(inputs, inputs, (1, kernel), *geometry, inputs, bias=False)
        self.pointwise = nn.Conv2d(inputs, outputs, 1, bias=False)

    def forward(self, images: Tensor) -> Tensor:
        is_slow = self.training and self.dilation > 1
        return self.pointwise(self._undilated(images) if is_slow else self.depthwise(images))

    def _undilated(self, images: Tensor) -> Tensor:
        """The same function: the gradient of a dilated depthwise kernel takes a CPU far longer.

        Time is folded into rows as long as the dilation, and the kernel runs down the columns.
        """
        skipped = math.gcd(self.stride, self.dilation)
        steps, width = (
            images.permute(0, 2, 3, 1).flatten(1, 2)[:, ::skipped],
            self.dilation // skipped,
        )
        count, kernel = steps.shape[1], self.depthwise.weight.transpose(2, 3)
        rows = functional.pad(steps, (0, 0, 0, -count % width)).unflatten(1, (-1, width))
        padding = kernel.shape[2] // 2, 0
        folded = functional.conv2d(
            rows.permute(0, 3, 1, 2), kernel, None, 1, padding, 1, len(kernel)
        )
        return folded.flatten(2)[:, :, None, : count : self.stride // skipped]
