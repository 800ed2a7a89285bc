"""Learn from labels that name an activity but not its part, such as stairs in either direction."""

import torch
from torch import Tensor

from harlab.models.network import Network
from harlab.windows.window_set import Problem


class PartialLabels(Network):
    """Gives each such window a part, drawn by the network's own odds. That is stochastic EM.

    Their targets count on from the classes, in the order of `problem.parts`.
    """

    allowed: Tensor

    def __init__(self, network: Network, problem: Problem) -> None:
        super().__init__()
        self.network = network
        rows = [[name in parts for name in problem.classes] for parts in problem.parts.values()]
        self.register_buffer("allowed", torch.tensor(rows))

    def forward(self, windows: Tensor) -> Tensor:
        return self.network(windows)

    def loss(self, windows: Tensor, targets: Tensor) -> Tensor:
        wholes = targets - self.allowed.shape[1]
        if (is_partial := wholes >= 0).any():
            modes = {layer: layer.training for layer in self.network.modules()}
            with torch.no_grad():
                logits = self.network.eval()(windows[is_partial]).float().nan_to_num()
            for layer, mode in modes.items():
                layer.training = mode
            odds = logits.masked_fill(~self.allowed[wholes[is_partial]], -torch.inf).softmax(1)
            targets = targets.masked_scatter(is_partial, odds.multinomial(1))
        return self.network.loss(windows, targets)
