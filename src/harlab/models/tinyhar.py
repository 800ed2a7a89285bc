"""TinyHAR (Zhou et al., 2022), as WHAR Arena builds it: with a GRU, and a dense layer over time."""

from torch import Tensor, nn

from harlab.models.channel_wise import ChannelAttention, WindowImage, as_sequence
from harlab.models.network import Network
from harlab.windows.window_set import Problem

_KERNELS_AND_STRIDES = ((5, 2), (5, 1), (3, 2), (3, 1))
# The convolutions leave one step of this many samples.
_SHORTEST = 25


class TinyHar(Network):
    def __init__(self, problem: Problem, filters: int, dropout: float) -> None:
        super().__init__()
        image = WindowImage(problem, _SHORTEST)
        self.cnn, inputs, steps = nn.Sequential(image), 1, image.samples
        for kernel, stride in _KERNELS_AND_STRIDES:
            convolution = nn.Conv2d(inputs, filters, (kernel, 1), (stride, 1))
            self.cnn.extend([convolution, nn.ReLU(inplace=True), nn.BatchNorm2d(filters)])
            inputs, steps = filters, (steps - kernel) // stride + 1
        self.cnn.extend([ChannelAttention(filters), nn.Dropout(dropout)])
        width = 2 * filters
        self.fuse_channels = nn.Linear(filters * len(problem.channels), width)
        self.gru = nn.GRU(width, width, batch_first=True)
        self.fuse_steps = nn.Linear(steps * width, width)
        self.head = nn.Linear(width, len(problem.classes))

    def forward(self, windows: Tensor) -> Tensor:
        states, _ = self.gru(self.fuse_channels(as_sequence(self.cnn(windows))).relu())
        return self.head(self.fuse_steps(states.flatten(1)).relu())
