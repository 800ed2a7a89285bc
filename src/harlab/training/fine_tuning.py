"""Fine-tuning of a pretrained network, and the two baselines that show whether it helped."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from torch import Tensor
from torch.nn import functional

from harlab.channels import triads
from harlab.errors import HarlabError
from harlab.models.network import Network
from harlab.models.recipe import WithRecipe
from harlab.training.distillation import SelfDistillation
from harlab.training.examples import Fold
from harlab.training.learner import Curves, Fitted
from harlab.training.networks import NetworkLearner, fitted
from harlab.training.pretrained import Pretrained
from harlab.training.weights import Weights
from harlab.windows.window_set import Problem

_LEAST_PROBABILITY = 1e-12


@dataclass(frozen=True, kw_only=True)
class FromScratch(NetworkLearner):
    """An epoch is `windows_per_epoch` draws even if there are fewer windows, as in fine-tuning."""

    def epoch_size(self, fold: Fold) -> int:
        return self.windows_per_epoch or len(fold.train)


@dataclass(frozen=True, kw_only=True)
class FineTuner(FromScratch):
    """`harlab.pipeline.fine_tuning` finds the weights, network and recipe of `model.origin`."""

    pretrained: Weights
    # The weight of self-distillation in the loss.
    rehearsal: float = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.rehearsal >= 0:
            raise HarlabError(f"rehearsal takes a number from 0 up, not {self.rehearsal}")

    def build(self, problem: Problem) -> Network:
        own = self.pretrained.problem.channels
        if triads(problem.channels)[: len(triads(own))] != triads(own):
            raise HarlabError(f"model.origin needs the channels {', '.join(own)}, in that order")
        network, samples = super().build(problem), self.pretrained.problem.samples
        bare = network.network if isinstance(network, WithRecipe) else network
        if problem.samples != samples and not bare.takes_any_length:
            raise HarlabError(
                f"model.origin takes only windows of {samples / problem.rate:g} s; for other "
                "lengths start from model.origin=shipped, or from a model trained on them"
            )
        return network

    def before_training(self, fold: Fold) -> Network:
        network = super().before_training(fold)
        Pretrained.of(self.pretrained, self.build).initialise(network, fold)
        return network

    def train(self, network: Network, fold: Fold, seed: int, trainer: Mapping[str, Any]) -> Curves:
        if self.rehearsal:
            network = SelfDistillation(network, fold.problem.rate, self.rehearsal)
        return super().train(network, fold, seed, trainer)


@dataclass(frozen=True, kw_only=True)
class ZeroShot(FineTuner):
    """The pretrained network as it is. Each of its classes counts as the task's nearest one."""

    def fit(self, fold: Fold, seed: int, trainer: Mapping[str, Any]) -> Fitted:
        pretrained = Pretrained.of(self.pretrained, self.build)
        mapped = _MappedClasses(pretrained.network, pretrained.class_similarity(fold))
        return replace(fitted(mapped, fold.problem, []), network=None)


class _MappedClasses(Network):
    mapping: Tensor

    def __init__(self, network: Network, similarity: Tensor) -> None:
        super().__init__()
        self.network = network
        mapping = functional.one_hot(similarity.argmax(0), len(similarity))
        self.register_buffer("mapping", mapping.float())

    def forward(self, windows: Tensor) -> Tensor:
        return (self.network(windows).softmax(1) @ self.mapping + _LEAST_PROBABILITY).log()
