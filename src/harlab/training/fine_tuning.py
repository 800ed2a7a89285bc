"""Go on training a trained network, and the two rivals that show whether that helped."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from torch import Tensor
from torch.nn import functional

from harlab.errors import HarlabError
from harlab.models.network import Network
from harlab.training.examples import Fold
from harlab.training.learner import Curves, Fitted
from harlab.training.networks import NetworkLearner, fitted
from harlab.training.origin import SHIPPED, Origin, weights_file
from harlab.training.rehearsal import Rehearsing
from harlab.training.weights import Weights

_LEAST_PROBABILITY = 1e-12


@dataclass(frozen=True, kw_only=True)
class FromNothing(NetworkLearner):
    """Few recordings get as many steps as many do."""

    def epoch_size(self, fold: Fold) -> int:
        return self.windows_per_epoch or len(fold.train)


@dataclass(frozen=True, kw_only=True)
class FineTuner(FromNothing):
    """The network and its recipe are the origin's: see `harlab.config.origin`."""

    origin: str
    origin_sha256: str
    # The weight of the old answers in the loss: see `harlab.training.rehearsal`.
    rehearsal: float = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.rehearsal >= 0:
            raise HarlabError(f"rehearsal takes a number from 0 up, not {self.rehearsal}")

    def started_from(self) -> dict[str, Any]:
        provenance = Weights.load(weights_file(self.origin)).provenance
        return provenance | {"sha256": self.origin_sha256, SHIPPED: self.origin == SHIPPED}

    def before_training(self, fold: Fold) -> Network:
        network = super().before_training(fold)
        Origin.load(self.origin, self.build).hand_over(network, fold)
        return network

    def train(self, network: Network, fold: Fold, seed: int, trainer: Mapping[str, Any]) -> Curves:
        rehearsing = Rehearsing(network, fold.problem.rate, self.rehearsal)
        return super().train(rehearsing, fold, seed, trainer)


@dataclass(frozen=True, kw_only=True)
class Untouched(FineTuner):
    """The origin as it is. Each of its classes answers for the task's class most like it."""

    def fit(self, fold: Fold, seed: int, trainer: Mapping[str, Any]) -> Fitted:
        origin = Origin.load(self.origin, self.build)
        renamed = _Renamed(origin.network, origin.likeness(fold))
        return replace(fitted(renamed, fold.problem, []), network=None)


class _Renamed(Network):
    answers_for: Tensor

    def __init__(self, network: Network, likeness: Tensor) -> None:
        super().__init__()
        self.network = network
        answers_for = functional.one_hot(likeness.argmax(0), len(likeness))
        self.register_buffer("answers_for", answers_for.float())

    def forward(self, windows: Tensor) -> Tensor:
        return (self.network(windows).softmax(1) @ self.answers_for + _LEAST_PROBABILITY).log()
