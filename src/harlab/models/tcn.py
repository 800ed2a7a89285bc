"""A temporal convolutional network: residual blocks of causal, dilated convolutions."""

from torch import Tensor, nn

from harlab.models.layers import strided_convolutions
from harlab.models.network import Network, Standardise
from harlab.windows.window_set import Problem


class Tcn(Network):
    def __init__(
        self, problem: Problem, filters: int, kernel: int, dilations: list[int], dropout: float
    ) -> None:
        super().__init__()
        channels = len(problem.channels)
        self.stem = nn.Sequential(
            Standardise(channels, 1), strided_convolutions([channels, filters], [kernel])
        )
        self.blocks = nn.ModuleList(
            nn.Sequential(_causal(filters, kernel, dilation), _causal(filters, kernel, dilation))
            for dilation in dilations
        )
        self.head = nn.Sequential(nn.Dropout(dropout), nn.Linear(filters, len(problem.classes)))

    def forward(self, windows: Tensor) -> Tensor:
        states = self.stem(windows.transpose(1, 2))
        for block in self.blocks:
            states = states + block(states)
        return self.head(states.mean(2))


def _causal(filters: int, kernel: int, dilation: int) -> nn.Sequential:
    return nn.Sequential(
        nn.ConstantPad1d((dilation * (kernel - 1), 0), 0),
        nn.Conv1d(filters, filters, kernel, dilation=dilation, bias=False),
        nn.BatchNorm1d(filters),
        nn.ReLU(),
    )
