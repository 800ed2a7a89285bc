"""What every kind of model offers to the rest of the pipeline."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
import onnx
from torch import nn

from harlab.training.examples import Fold
from harlab.training.weights import Weights
from harlab.windows.window_set import Problem

# The losses and scores after each epoch.
Curves = list[dict[str, float]]


@dataclass(frozen=True)
class Fitted:
    """A trained model. `predict` and the graph both map raw windows to probabilities."""

    predict: Callable[[np.ndarray], np.ndarray]
    to_onnx: Callable[[], onnx.ModelProto]
    # None for a model with no fixed set of weights: the numbers in its graph are counted instead.
    parameters: int | None = None
    curves: Curves = field(default_factory=list)
    # Its weights are kept beside the graph.
    network: nn.Module | None = None
    # From raw windows to classes; None if the most probable class is its prediction.
    decide: Callable[[np.ndarray], np.ndarray] | None = None


@dataclass(frozen=True, kw_only=True)
class Learner(ABC):
    """The settings of one file in `conf/model/`."""

    # Two keys that only describe a model: its reduced training budget, and the input it takes.
    cut: str = ""
    accepts_no_gravity: bool = False

    # Trees and neighbours flip at thresholds, so only their labels can be held to agree.
    parity: ClassVar[str] = "probabilities"
    # Whether it learns a task's activities, or only the classes that they sum to.
    gives_activities: ClassVar[bool] = False

    def sees_no_gravity(self, problem: Problem) -> bool | None:
        """Whether its online augmentation removes gravity in every class; None if it has none."""
        return None

    def check(self, problem: Problem, extractor: nn.Module) -> None:  # noqa: B027
        """Raise what can be known before training: a `HarlabError`, or `NotExportable`."""

    def final_trainer(self, folds: Sequence[Curves]) -> dict[str, Any]:
        """The arguments of `Trainer` that make a fit on everyone as long as these folds were."""
        return {}

    def restore(self, weights: Weights) -> Fitted:
        """The trained model again, from its weights."""
        raise NotImplementedError("only a network has weights")

    @abstractmethod
    def fit(self, fold: Fold, seed: int, trainer: Mapping[str, Any]) -> Fitted:
        """Train, with `trainer` as arguments for Lightning's `Trainer` if one is used."""
