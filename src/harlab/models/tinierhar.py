"""TinierHAR (Bian et al., 2025): separable convolutions, a bidirectional GRU and attention."""

from torch import Tensor, nn

from harlab.models.channel_wise import AttentionPooling, WindowImage, as_sequence
from harlab.models.network import Network
from harlab.windows.window_set import Problem

_KERNEL = 5


class TinierHar(Network):
    """Two blocks widen to twice `filters` and each halve the length. `blocks` more keep both."""

    def __init__(
        self, problem: Problem, filters: int, blocks: int, hidden: int, dropout: float
    ) -> None:
        super().__init__()
        width = 2 * filters
        self.cnn = nn.Sequential(
            WindowImage(problem, shortest=4),
            _Block(1, filters, halves=True),
            _Block(filters, width, halves=True),
            *(_Block(width, width, halves=False) for _ in range(blocks)),
            nn.Dropout(dropout),
        )
        features = width * len(problem.channels)
        self.gru = nn.GRU(features, hidden, batch_first=True, bidirectional=True)
        self.pool = AttentionPooling(2 * hidden)
        self.head = nn.Linear(2 * hidden, len(problem.classes))

    def forward(self, windows: Tensor) -> Tensor:
        states, _ = self.gru(as_sequence(self.cnn(windows)))
        return self.head(self.pool(states))


class _Block(nn.Module):
    def __init__(self, inputs: int, outputs: int, halves: bool) -> None:
        super().__init__()
        self.layers = nn.Sequential(
            nn.Conv2d(inputs, inputs, (_KERNEL, 1), padding=(_KERNEL // 2, 0), groups=inputs),
            nn.Conv2d(inputs, outputs, 1),
            nn.BatchNorm2d(outputs),
            nn.ReLU(inplace=True),
        )
        self.shortcut = nn.Sequential()
        if inputs != outputs:
            self.shortcut.extend([nn.Conv2d(inputs, outputs, 1), nn.BatchNorm2d(outputs)])
        self.pool = nn.MaxPool2d((2, 1)) if halves else nn.Identity()

    def forward(self, images: Tensor) -> Tensor:
        return self.pool(self.layers(images)) + self.pool(self.shortcut(images))
