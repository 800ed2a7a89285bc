"""A `Network` trained by PyTorch Lightning."""

import logging
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, ClassVar

import numpy as np
import pytorch_lightning as lightning
import torch
from lightning_fabric.utilities.exceptions import MisconfigurationException

from harlab.augment.strangers import Strangers
from harlab.errors import HarlabError, first_line
from harlab.features.extraction import apply_in_chunks
from harlab.features.frames import Frame
from harlab.models.network import Network
from harlab.models.output_head import OutputHead
from harlab.models.plain_module import as_network
from harlab.models.recipe import Recipe
from harlab.training.batches import Batches, SampledBatches, balanced_weights
from harlab.training.examples import Fold
from harlab.training.graphs import module_graph, working_graph
from harlab.training.learner import Curves, Fitted, Learner
from harlab.training.loop import (
    MONITORS,
    VAL_LOSS,
    Training,
    best_epoch,
    restore_best,
    stopping_early,
)
from harlab.training.partial_labels import PartialLabels
from harlab.training.weights import Weights
from harlab.windows.window_set import Problem

_EVALUATION_BATCH = 256
_SEED_STRIDE = 100_000
_NO_VALIDATION = {"limit_val_batches": 0}
_BALANCE_COLUMNS = ("target", "label", "dataset", "placement", "person")


@dataclass(frozen=True, kw_only=True)
class NetworkLearner(Learner):
    # A module, or what makes one: see `harlab.models.plain_module`.
    network: Callable[..., Any]
    optimizer: Callable[..., torch.optim.Optimizer]
    epochs: int
    batch_size: int
    # With a patience, training stops early and the epoch with the best `monitor` is kept.
    patience: int | None = None
    monitor: str = VAL_LOSS
    # Whether the loss weighs each class by the inverse of its number of training windows.
    class_weighted: bool = False
    schedule: Callable[..., torch.optim.lr_scheduler.LRScheduler] | None = None
    balance: list[str] = field(default_factory=list)
    # From 0 to 1: how fully `balance` evens out its columns after the first.
    evenness: float = 1
    # How much more or less often than the others the named classes or activities are drawn.
    draws: dict[str, float] = field(default_factory=dict)
    windows_per_epoch: int | None = None
    # A small data set is drawn from again, so that it gets as many steps as a larger one.
    min_steps_per_epoch: int | None = None
    clip_norm: float | None = None
    # The initialisation seed: another number gives other first weights and batches on one fold.
    start: int = 0
    # The recipe: see `harlab.models.recipe`.
    frame: Callable[[Problem], Frame] | None = None
    imitations: Callable[[Problem], Strangers] | None = None
    gyroscope: bool = True
    log_priors: dict[str, float] | None = None
    # The input of a plain module. A `Network` prepares its own.
    channels_first: bool | None = None
    standardise: bool = False

    gives_activities: ClassVar[bool] = True

    def __post_init__(self) -> None:
        for name in (
            "epochs",
            "batch_size",
            "patience",
            "windows_per_epoch",
            "min_steps_per_epoch",
        ):
            count = getattr(self, name)
            if count is not None and not (isinstance(count, int) and count >= 1):
                raise HarlabError(f"{name} takes a whole number from 1 up, not {count}")
        if not (isinstance(self.start, int) and self.start >= 0):
            raise HarlabError(f"start takes a whole number from 0 up, not {self.start}")
        if not all(isinstance(each, int | float) and each > 0 for each in self.draws.values()):
            raise HarlabError(f"draws takes a number above 0 for each name, not {self.draws}")
        if not 0 <= self.evenness <= 1:
            raise HarlabError(f"evenness takes a number from 0 to 1, not {self.evenness}")
        if not set(self.balance) <= set(_BALANCE_COLUMNS):
            raise HarlabError(f"balance takes only {', '.join(_BALANCE_COLUMNS)}")
        if self.monitor not in list(MONITORS):
            raise HarlabError(f"monitor takes {' or '.join(MONITORS)}, not {self.monitor}")
        for name in ("class_weighted", "channels_first", "standardise"):
            if not isinstance(switch := getattr(self, name), bool | None):
                raise HarlabError(f"{name} takes true or false, not {switch}")

    def build(self, problem: Problem) -> Network:
        """The untrained network under its recipe."""
        recipe = Recipe(self.frame, self.imitations, self.gyroscope, self.log_priors)
        network = partial(
            as_network,
            self.network,
            channels_first=self.channels_first,
            standardise=self.standardise,
        )
        try:
            return recipe.apply(network, problem.learned)
        except (OSError, RuntimeError, TypeError, ValueError) as error:
            raise HarlabError(f"model.network cannot be built: {first_line(error)}") from None

    def sees_no_gravity(self, problem: Problem) -> bool | None:
        return self.imitations(problem.learned).removes_gravity if self.imitations else None

    def check(self, problem: Problem, extractor: torch.nn.Module) -> None:
        network, wanted = self.build(problem), [2, len(problem.learned.classes)]
        if self.class_weighted:
            network.weigh_classes(torch.ones(wanted[1]))
        windows = np.ones((2, problem.samples, len(problem.channels)), np.float32)
        try:
            shape = list(apply_in_chunks(network, windows).shape)
        except Exception:  # That is no fault of the export, and training will show it.
            return
        if shape != wanted:
            raise HarlabError(
                f"model.network must return logits, [batch, class], which is {wanted} here, "
                f"not {shape}; end it with a layer of len(problem.classes) outputs"
            )
        working_graph(fitted(network, problem, []).to_onnx, problem)

    def final_trainer(self, folds: Sequence[Curves]) -> dict[str, Any]:
        """The schedule still spans `epochs`, so each epoch has the rates that it had in a fold."""
        validated = [curves for curves in folds if curves and self.monitor in curves[0]]
        if not (self.patience and validated):
            return _NO_VALIDATION
        best = [best_epoch(curves, self.monitor) for curves in validated]
        return _NO_VALIDATION | {"max_epochs": math.ceil(np.median(best))}

    def restore(self, weights: Weights) -> Fitted:
        network = self.build(weights.problem)
        network.load_state_dict(weights.tensors)
        return fitted(network, weights.problem, [])

    def fit(self, fold: Fold, seed: int, trainer: Mapping[str, Any]) -> Fitted:
        torch.manual_seed(self.random_seed(seed))
        network = self.before_training(fold)
        return fitted(network, fold.problem, self.train(network, fold.learned, seed, trainer))

    def random_seed(self, seed: int) -> int:
        return seed + self.start * _SEED_STRIDE

    def before_training(self, fold: Fold) -> Network:
        network = self.build(fold.problem)
        network.calibrate(Batches(fold.learned.train, _EVALUATION_BATCH))
        if self.class_weighted:
            classes = len(fold.problem.learned.classes)
            counts = torch.tensor(fold.learned.train.targets).bincount(minlength=classes)
            network.weigh_classes(counts.max() / counts.clamp(min=1))
        return network

    def train(self, network: Network, fold: Fold, seed: int, trainer: Mapping[str, Any]) -> Curves:
        batches = SampledBatches(
            fold.train,
            self.batch_size,
            self.random_seed(seed),
            self.sampling_weights(fold),
            self.epoch_size(fold),
        )
        if fold.problem.parts:
            batches.targets = fold.train.index["activity"].to_numpy()
            network = PartialLabels(network, fold.problem)
        with warnings.catch_warnings(action="ignore"), TemporaryDirectory() as scratch:
            patience = None if _NO_VALIDATION.items() <= trainer.items() else self.patience
            callbacks = stopping_early(self.monitor, patience, Path(scratch)) if patience else []
            runner = self.trainer(trainer, callbacks)
            # In mixed precision, Lightning cannot clip the gradients of a fused optimizer.
            can_fuse = not (runner.gradient_clip_val and runner.precision.endswith("mixed"))
            steps = len(batches) * self.epochs
            optimizers = partial(self.optimizers, steps=steps, can_fuse=can_fuse)
            training = Training(network, optimizers, seed, self.monitor)
            runner.fit(training, batches, Batches(fold.validation, _EVALUATION_BATCH))
            restore_best(training)
        return training.curves

    def epoch_size(self, fold: Fold) -> int:
        wanted = max(len(fold.train), (self.min_steps_per_epoch or 0) * self.batch_size)
        return min(self.windows_per_epoch or wanted, wanted)

    def sampling_weights(self, fold: Fold) -> np.ndarray | None:
        """The probability of drawing each training example; None if each is taken once."""
        index = fold.train.index
        weights = balanced_weights(index, self.balance, self.evenness) if self.balance else None
        if not self.draws:
            return weights
        by_target = np.array([self._draws_of(name, fold.problem) for name in fold.problem.classes])
        weighted = by_target[fold.train.targets] * (1 if weights is None else weights)
        return weighted / weighted.sum()

    def _draws_of(self, name: str, problem: Problem) -> float:
        """Parts that are not named share the draws of their whole."""
        whole = problem.whole_of(name)
        return self.draws.get(
            name, self.draws.get(whole, 1) / len(problem.parts.get(whole, [name]))
        )

    def optimizers(self, network: Network, steps: int, can_fuse: bool = True) -> Any:
        try:
            optimizer = self.optimizer(network.parameters())
            if optimizer.defaults.get("fused") and not can_fuse:
                optimizer = self.optimizer(network.parameters(), fused=False)
        except (TypeError, ValueError) as error:
            raise HarlabError(f"model.optimizer: {first_line(error)}") from None
        if self.schedule is None:
            return optimizer
        return [optimizer], [{"scheduler": self.schedule(optimizer, steps), "interval": "step"}]

    def trainer(
        self, arguments: Mapping[str, Any], callbacks: Sequence[lightning.Callback] = ()
    ) -> lightning.Trainer:
        for library in ("pytorch_lightning", "lightning_fabric"):
            logging.getLogger(library).setLevel(logging.ERROR)
        # The result files are the record, and MLflow is filled from them.
        defaults: dict[str, Any] = {
            "max_epochs": self.epochs,
            "gradient_clip_val": self.clip_norm,
            "logger": False,
            "callbacks": list(callbacks),
            "enable_checkpointing": bool(callbacks),
            "enable_progress_bar": False,
            "enable_model_summary": False,
            "num_sanity_val_steps": 0,
        }
        try:
            return lightning.Trainer(**{**defaults, **arguments})
        except (MisconfigurationException, TypeError, ValueError) as error:
            raise HarlabError(f"trainer: {first_line(error)}") from None


def fitted(network: Network, problem: Problem, curves: Curves) -> Fitted:
    model = OutputHead(network, problem).cpu()
    return Fitted(
        partial(apply_in_chunks, model),
        partial(module_graph, model, problem, *model.names),
        sum(each.numel() for each in network.parameters()),
        curves,
        network,
    )
