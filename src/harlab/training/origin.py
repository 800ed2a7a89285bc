"""The trained network that fine-tuning starts from, and how its classes relate to the task's."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
import torch
from torch import Tensor

from harlab.conventions import WEIGHTS_FILE
from harlab.errors import HarlabError, first_line
from harlab.features.extraction import apply_in_chunks
from harlab.inference.model import SHIPPED_MODEL
from harlab.models.network import Network
from harlab.training.examples import Fold
from harlab.training.weights import Weights
from harlab.windows.window_set import Problem

SHIPPED = "shipped"
_WINDOWS_A_CLASS = 2000


def weights_file(origin: str) -> Path:
    """`origin` is `shipped`, a file of weights, the ONNX file beside it, or their folder."""
    path = SHIPPED_MODEL if origin == SHIPPED else Path(origin).expanduser()
    if not path.exists():
        raise HarlabError(f"model.origin: there is no {path}; give a model's path, or {SHIPPED}")
    if path.suffix == ".onnx" or path.is_dir():
        path = (path if path.is_dir() else path.parent) / WEIGHTS_FILE
    if not path.exists():
        raise HarlabError(
            f"model.origin: {path.parent} has no {WEIGHTS_FILE}, which harlab writes beside the "
            "ONNX file of each network; other models cannot be fine-tuned"
        )
    return path


@dataclass(frozen=True)
class Origin:
    """`build` makes its network, untrained, for any problem."""

    network: Network
    problem: Problem
    build: Callable[[Problem], Network]

    @classmethod
    def load(cls, origin: str, build: Callable[[Problem], Network]) -> Self:
        weights = Weights.load(weights_file(origin))
        network = build(weights.problem)
        try:
            network.load_state_dict(weights.tensors)
        except RuntimeError as error:
            raise HarlabError(
                f"the weights of {origin} do not fit these settings; leave its network, frame and "
                f"gyroscope as they are ({first_line(error)})"
            ) from None
        return cls(network.eval(), weights.problem, build)

    def likeness(self, fold: Fold) -> Tensor:
        """`[the fold's class, own class]`: highest for the same name, and else by the answers."""
        own, train = self.problem.learned.classes, fold.learned.train
        rows = []
        for target, name in enumerate(fold.problem.learned.classes):
            row = torch.tensor(
                [2.0 * (each == name) + (self.problem.activities.get(each) == name) for each in own]
            )
            if len(chosen := np.flatnonzero(train.targets == target)):
                some = train.windows(chosen[:: 1 + len(chosen) // _WINDOWS_A_CLASS])
                row += torch.from_numpy(apply_in_chunks(self.network, some)).softmax(1).mean(0)
            rows.append(row)
        return torch.stack(rows)

    def hand_over(self, network: Network, fold: Fold) -> None:
        """Give the network these weights. A new class starts as the one that is most like it."""
        tensors, task = self.network.state_dict(), fold.problem.learned
        if task.classes != self.problem.learned.classes:
            fresh, learnable = network.state_dict(), dict(network.named_parameters())
            # A tensor belongs to the classes if one class more changes its shape.
            wider = self.build(replace(task, classes=[*task.classes, "one more"])).state_dict()
            likeness = self.likeness(fold)
            for name, old in tensors.items():
                new = fresh[name]
                if not old.shape == new.shape == wider[name].shape:
                    by_class = name in learnable and (len(new), len(old)) == likeness.shape
                    tensors[name] = old[likeness.argmax(1)] if by_class else new
        network.load_state_dict(tensors)
