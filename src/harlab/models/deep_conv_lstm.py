"""DeepConvLSTM (Ordóñez and Roggen, 2016), without dropout, as WHAR Arena builds it."""

from collections.abc import Sequence

from torch import Tensor, nn

from harlab.models.channel_wise import as_sequence, convolution_stack
from harlab.models.network import Network
from harlab.windows.window_set import Problem


class DeepConvLstm(Network):
    def __init__(
        self, problem: Problem, filters: Sequence[int], kernel: int, hidden: int, layers: int
    ) -> None:
        super().__init__()
        self.cnn = convolution_stack(problem, filters, kernel)
        self.lstm = nn.LSTM(filters[-1] * len(problem.channels), hidden, layers, batch_first=True)
        self.head = nn.Linear(hidden, len(problem.classes))

    def forward(self, windows: Tensor) -> Tensor:
        states, _ = self.lstm(as_sequence(self.cnn(windows)))
        return self.head(states[:, -1])
