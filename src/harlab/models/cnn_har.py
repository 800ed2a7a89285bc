"""CNN-HAR (Yang et al., 2015). As in WHAR Arena, a maximum over time lets it take any length."""

from collections.abc import Sequence

from torch import Tensor, nn

from harlab.models.channel_wise import WindowImage
from harlab.models.network import Network
from harlab.windows.window_set import Problem

# The convolutions and pools leave one step of this many samples.
_SHORTEST = 30


class CnnHar(Network):
    """`filters` are those of its three convolutions in time. `hidden` units join the channels."""

    def __init__(self, problem: Problem, filters: Sequence[int], hidden: int) -> None:
        super().__init__()
        first, second, third = filters
        self.cnn = nn.Sequential(
            WindowImage(problem, _SHORTEST),
            _section(nn.Conv2d(1, first, (5, 1)), pools=True),
            _section(nn.Conv2d(first, second, (5, 1)), pools=True),
            _section(nn.Conv2d(second, third, (3, 1)), pools=False),
            _section(nn.Conv2d(third, hidden, (1, len(problem.channels))), pools=False),
        )
        self.head = nn.Linear(hidden, len(problem.classes))

    def forward(self, windows: Tensor) -> Tensor:
        return self.head(self.cnn(windows).amax((2, 3)))


def _section(convolution: nn.Conv2d, pools: bool) -> nn.Sequential:
    pool = nn.MaxPool2d((4, 1), (2, 1)) if pools else nn.Identity()
    return nn.Sequential(convolution, nn.ReLU(), pool, nn.LocalResponseNorm(5, alpha=2e-5))
