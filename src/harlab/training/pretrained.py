"""The pretrained network that fine-tuning starts from, and how its classes map to the task's."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import torch
from torch import Tensor

from harlab.errors import HarlabError, first_line
from harlab.features.extraction import apply_in_chunks
from harlab.models.network import Network
from harlab.training.examples import Fold
from harlab.training.weights import Weights
from harlab.windows.window_set import Problem

_WINDOWS_A_CLASS = 2000


@dataclass(frozen=True)
class Pretrained:
    """`build` makes its network, untrained, for any problem."""

    network: Network
    problem: Problem
    build: Callable[[Problem], Network]

    @classmethod
    def of(cls, weights: Weights, build: Callable[[Problem], Network]) -> Self:
        network = build(weights.problem)
        try:
            network.load_state_dict(weights.tensors)
        except RuntimeError as error:
            raise HarlabError(
                "the weights of model.origin do not fit these settings; leave its network, frame "
                f"and gyroscope as they are ({first_line(error)})"
            ) from None
        return cls(network.eval(), weights.problem, build)

    def class_similarity(self, fold: Fold) -> Tensor:
        """A matrix `[the task's class, own class]`, by equal names and then by predictions."""
        own, train = self.problem.learned.classes, fold.learned.train
        rows = []
        for target, name in enumerate(fold.problem.learned.classes):
            wholes = {name, fold.problem.whole_of(name)}
            row = torch.tensor(
                [
                    2.0 * (each == name)
                    + 1.5 * (self.problem.whole_of(each) in wholes)
                    + (self.problem.activities.get(each) == name)
                    for each in own
                ]
            )
            if len(chosen := np.flatnonzero(train.targets == target)):
                some = train.windows(chosen[:: 1 + len(chosen) // _WINDOWS_A_CLASS])
                row += torch.from_numpy(apply_in_chunks(self.network, some)).softmax(1).mean(0)
            rows.append(row)
        return torch.stack(rows)

    def initialise(self, network: Network, fold: Fold) -> None:
        """Give the network these weights. A new class starts as the one that is most like it."""
        tensors, task = self.network.state_dict(), fold.problem.learned
        if task.classes != self.problem.learned.classes:
            fresh, learnable = network.state_dict(), dict(network.named_parameters())
            # A tensor belongs to the classes if one class more changes its shape.
            wider = self.build(replace(task, classes=[*task.classes, "one more"])).state_dict()
            similarity = self.class_similarity(fold)
            for name, old in tensors.items():
                new = fresh[name]
                if not old.shape == new.shape == wider[name].shape:
                    by_class = name in learnable and (len(new), len(old)) == similarity.shape
                    tensors[name] = old[similarity.argmax(1)] if by_class else new
        network.load_state_dict(tensors)
