"""From a network's logits to the outputs of its ONNX file."""

import torch
from torch import Tensor, nn

from harlab.windows.window_set import Problem


class OutputHead(nn.Module):
    """The classes' probabilities, and after them the activities' if the task has any."""

    membership: Tensor

    def __init__(self, network: nn.Module, problem: Problem) -> None:
        super().__init__()
        self.network = network
        rows = [
            [float(own == name) for name in problem.classes] for own in problem.activities.values()
        ]
        self.register_buffer("membership", torch.tensor(rows))

    def forward(self, windows: Tensor) -> Tensor | tuple[Tensor, Tensor]:
        learned = self.network(windows).softmax(1)
        return (learned @ self.membership, learned) if self.membership.ndim == 2 else learned
