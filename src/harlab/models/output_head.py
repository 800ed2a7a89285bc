"""From a network's logits to the outputs of its ONNX file."""

from collections.abc import Iterable, Mapping

import torch
from torch import Tensor, nn

from harlab.conventions import ACTIVITY_OUTPUT_NAME, FINE_OUTPUT_NAME, OUTPUT_NAME
from harlab.windows.window_set import Problem


class OutputHead(nn.Module):
    """The probabilities of the classes, then of any activities, and then of any parts of those."""

    in_class: Tensor
    in_activity: Tensor

    def __init__(self, network: nn.Module, problem: Problem) -> None:
        super().__init__()
        self.network = network
        count = 1 + bool(problem.activities) + bool(problem.parts)
        self.names = [OUTPUT_NAME, ACTIVITY_OUTPUT_NAME, FINE_OUTPUT_NAME][:count]
        wholes = {name: problem.whole_of(name) for name in problem.activities}
        self.register_buffer("in_class", _membership(problem.activities, problem.classes))
        self.register_buffer("in_activity", _membership(wholes, problem.parts))

    def forward(self, windows: Tensor) -> Tensor | tuple[Tensor, ...]:
        learned = self.network(windows).softmax(1)
        sums = [learned @ each for each in (self.in_class, self.in_activity)[: len(self.names) - 1]]
        return (*sums, learned) if sums else learned


def _membership(owners: Mapping[str, str], names: Iterable[str]) -> Tensor:
    return torch.tensor([[float(own == name) for name in names] for own in owners.values()])
