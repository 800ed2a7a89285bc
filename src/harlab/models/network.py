"""What the trainer and the exporter expect of a network."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import ClassVar

import torch
from torch import Tensor, nn
from torch.nn import functional

from harlab.errors import HarlabError


class Network(nn.Module):
    """Maps raw windows `[batch, sample, channel]` to logits, with all preprocessing inside.

    The constructor takes a `Problem` first, then the settings of its YAML file.
    """

    # Whether it can learn from windows shorter than the problem's, which is quicker.
    takes_any_length: ClassVar[bool] = False
    label_smoothing: float = 0
    _loss_weights: Tensor | None = None

    def loss(self, windows: Tensor, targets: Tensor) -> Tensor:
        weights = None if self._loss_weights is None else self._loss_weights.to(windows)
        entropy = partial(functional.cross_entropy, label_smoothing=self.label_smoothing)
        first, *others = (entropy(each, targets, weights) for each in self.member_logits(windows))
        return sum(others, first)

    def member_logits(self, windows: Tensor) -> list[Tensor]:
        """The members of an ensemble each learn by a loss of their own."""
        return [self(windows)]

    def weigh_classes(self, weights: Tensor) -> None:
        """Give each class its weight in the loss."""
        if type(self).loss is not Network.loss:
            raise HarlabError(
                f"{type(self).__name__} has a loss of its own, which takes no class weights; draw "
                "the classes equally with model.class_weighted=false '++model.balance=[target]'"
            )
        self._loss_weights = weights

    @torch.no_grad()
    def calibrate(self, batches: Iterable[tuple[Tensor, Tensor]]) -> None:
        """Fit every `Standardise` layer to the training windows, before the first step.

        One that is fitted already, as in a pretrained network, keeps its statistics.
        """
        layers = [layer for layer in self.modules() if isinstance(layer, Standardise)]
        scalers = [layer for layer in layers if not layer.is_fitted()]
        if not scalers:
            return
        calls, calls_in_a_pass = 0, None

        def observe(scaler: Standardise, inputs: tuple[Tensor]) -> None:
            nonlocal calls
            scaler.observe(inputs)
            calls += 1
            if calls == calls_in_a_pass:  # The layers after the last scaler need not run.
                raise _AllObserved

        hooks = [scaler.register_forward_pre_hook(observe) for scaler in scalers]
        self.eval()
        for windows, _ in batches:
            with suppress(_AllObserved):
                self(windows)
            calls, calls_in_a_pass = 0, calls
        self.train()
        for hook in hooks:
            hook.remove()


class _AllObserved(Exception):
    pass


class Standardise(nn.Module):
    """Subtracts a mean and divides by a deviation, both of `shape` and fitted by `calibrate`.

    Statistics are pooled over the batch and over each axis that has size 1 in `shape`.
    """

    mean: Tensor
    deviation: Tensor

    def __init__(self, *shape: int) -> None:
        super().__init__()
        self.register_buffer("mean", torch.zeros(shape))
        self.register_buffer("deviation", torch.ones(shape))
        self._pooled = [0, *(axis + 1 for axis, size in enumerate(shape) if size == 1)]
        self._count = 0
        self._sums = torch.zeros(2, *shape, dtype=torch.float64)

    def forward(self, values: Tensor) -> Tensor:
        return (values - self.mean) / self.deviation

    def is_fitted(self) -> bool:
        return bool(self.mean.any() or (self.deviation != 1).any())

    def observe(self, inputs: tuple[Tensor]) -> None:
        values = inputs[0].double()
        self._count += values.numel() // self.mean.numel()
        self._sums[0] += values.sum(self._pooled).view_as(self.mean)
        self._sums[1] += values.square().sum(self._pooled).view_as(self.mean)
        mean, mean_square = self._sums / self._count
        deviation = (mean_square - mean.square()).clamp(min=0).sqrt()
        self.mean.copy_(mean)
        # A constant input, such as an absent gyroscope, is left unscaled.
        self.deviation.copy_(torch.where(deviation > 1e-6, deviation, 1.0))
