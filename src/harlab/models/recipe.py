"""A recipe: the input representation, online augmentation and class priors of any network."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import torch
from torch import Tensor
from torch.nn import functional

from harlab.augment.strangers import Strangers
from harlab.features.frames import Frame, framing
from harlab.models.network import Network
from harlab.windows.window_set import Problem

NetworkOf = Callable[[Problem], Network]


@dataclass(frozen=True)
class Recipe:
    frame: Callable[[Problem], Frame] | None = None
    # Online augmentation. It may read the gyroscope even if the network does not.
    imitations: Callable[[Problem], Strangers] | None = None
    gyroscope: bool = True
    # Added to the named classes' logits at inference, but not in training.
    log_priors: Mapping[str, float] | None = None

    def apply(self, network: NetworkOf, problem: Problem) -> Network:
        return network(problem) if self == Recipe() else WithRecipe(problem, network, self)


class WithRecipe(Network):
    """A network wrapped in a recipe: augmentation, then the frame, the network and the priors."""

    log_priors: Tensor

    def __init__(self, problem: Problem, network: NetworkOf, recipe: Recipe) -> None:
        super().__init__()
        self.imitate = recipe.imitations(problem) if recipe.imitations else None
        self.frame = framing(problem, recipe.frame, recipe.gyroscope)
        self.network = network(self.frame.problem)
        given = recipe.log_priors or {}
        priors = [float(given.get(n, given.get(problem.whole_of(n), 0))) for n in problem.classes]
        self.register_buffer("log_priors", torch.tensor(priors))

    def forward(self, windows: Tensor) -> Tensor:
        return self.network(self.frame(windows)) + self.log_priors

    def loss(self, windows: Tensor, targets: Tensor) -> Tensor:
        if self.imitate:
            samples, windows = windows.shape[1], self.imitate(windows, targets)
            if not self.network.takes_any_length:
                windows = _reflection_padded(samples, windows)
        return self.network.loss(self.frame(windows), targets)

    def weigh_classes(self, weights: Tensor) -> None:
        self.network.weigh_classes(weights)

    @torch.no_grad()
    def calibrate(self, batches: Iterable[tuple[Tensor, Tensor]]) -> None:
        self.network.calibrate((self.frame(windows), targets) for windows, targets in batches)


def _reflection_padded(samples: int, windows: Tensor) -> Tensor:
    lacking = samples - windows.shape[1]
    ends = lacking // 2, lacking - lacking // 2
    return functional.pad(windows.transpose(1, 2), ends, mode="reflect").transpose(1, 2)
