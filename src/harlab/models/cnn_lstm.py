"""Strided convolutions that shorten the window, and an LSTM that reads what is left."""

from torch import Tensor, nn

from harlab.models.layers import strided_convolutions
from harlab.models.network import Network, Standardise
from harlab.windows.window_set import Problem


class CnnLstm(Network):
    def __init__(
        self, problem: Problem, filters: list[int], kernels: list[int], hidden: int, dropout: float
    ) -> None:
        super().__init__()
        channels = len(problem.channels)
        self.cnn = nn.Sequential(
            Standardise(channels, 1), strided_convolutions([channels, *filters], kernels)
        )
        self.lstm = nn.LSTM(filters[-1], hidden, batch_first=True)
        self.head = nn.Sequential(nn.Dropout(dropout), nn.Linear(hidden, len(problem.classes)))

    def forward(self, windows: Tensor) -> Tensor:
        states, _ = self.lstm(self.cnn(windows.transpose(1, 2)).transpose(1, 2))
        return self.head(states[:, -1])
