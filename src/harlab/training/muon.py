"""Muon for convolutions. PyTorch's own takes matrices only, and leaves the rest to the caller."""

from collections.abc import Callable, Iterable
from typing import Any

import torch
from torch import Tensor, nn

_MOMENTUM = 0.9
# Newton-Schulz steps and their coefficients, as in `torch.optim.Muon`.
_STEPS, _A, _B, _C = 5, 3.4445, -4.775, 2.0315
# Gives the update the size of AdamW's, so that one learning rate serves both.
_ADAMW_RMS = 0.2


class Muon(torch.optim.AdamW):
    """Kernels move along their orthogonalised momentum; other weights are left to AdamW."""

    fewest_axes = 3

    def __init__(self, parameters: Iterable[nn.Parameter], lr: float, weight_decay: float) -> None:
        super().__init__(parameters, lr, weight_decay=weight_decay, foreach=True)

    def step(self, closure: Callable[[], Any] | None = None) -> Any:
        loss = closure() if closure else None
        for group in self.param_groups:
            for kernel in group["params"]:
                if kernel.ndim >= self.fewest_axes and kernel.grad is not None:
                    self._move(kernel, kernel.grad, group["lr"], group["weight_decay"])
                    kernel.grad = None  # AdamW skips a weight that has no gradient.
        super().step()
        return loss

    @torch.no_grad()
    def _move(self, kernel: Tensor, gradient: Tensor, rate: float, decay: float) -> None:
        momentum = self.state[kernel].setdefault("momentum", torch.zeros_like(kernel))
        momentum.lerp_(gradient, 1 - _MOMENTUM)
        update = orthogonalised(gradient.lerp(momentum, _MOMENTUM).flatten(1))
        size = rate * _ADAMW_RMS * max(update.shape) ** 0.5
        kernel.mul_(1 - rate * decay).sub_(update.reshape(kernel.shape), alpha=size)


class DenseMuon(Muon):
    """The matrices of dense layers move as kernels do."""

    fewest_axes = 2


def orthogonalised(matrix: Tensor) -> Tensor:
    """The same singular vectors, with every singular value near 1."""
    if len(matrix) > matrix.shape[1]:  # The Gram matrix is then the smaller one.
        return orthogonalised(matrix.T).T
    matrix = matrix / (matrix.norm() + 1e-7)
    for _ in range(_STEPS):
        gram = matrix @ matrix.T
        matrix = matrix.addmm(gram.addmm(gram, gram, beta=_B, alpha=_C), matrix, beta=_A)
    return matrix
