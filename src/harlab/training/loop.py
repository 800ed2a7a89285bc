"""What Lightning's `Trainer` runs: the steps, the curves, and its callbacks for stopping early."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytorch_lightning as lightning
import torch
from pytorch_lightning.callbacks import Callback, EarlyStopping, ModelCheckpoint
from torch import Tensor, nn

from harlab.errors import HarlabError
from harlab.models.network import Network

VAL_LOSS, VAL_MACRO_F1 = "val_loss", "val_macro_f1"
# What early stopping can monitor, and which end of it is best.
MONITORS = {VAL_LOSS: "min", VAL_MACRO_F1: "max"}


class Training(lightning.LightningModule):
    """It logs once an epoch, because `self.log` would slow every step."""

    def __init__(
        self, network: Network, optimizers: Callable[[Network], Any], seed: int, monitor: str
    ) -> None:
        super().__init__()
        self.network, self.optimizers_of, self.seed = network, optimizers, seed
        self.monitor = monitor
        self.curves: list[dict[str, float]] = []
        self.losses: list[Tensor] = []
        self.checks: list[tuple[Tensor, Tensor]] = []

    def configure_optimizers(self) -> Any:
        return self.optimizers_of(self.network)

    def training_step(self, batch: tuple[Tensor, Tensor]) -> Tensor:
        loss = self.network.loss(*batch)
        self.losses.append(loss.detach())
        return loss

    def validation_step(self, batch: tuple[Tensor, Tensor]) -> None:
        windows, targets = batch
        self.checks.append((self.network(windows).float(), targets))

    def on_validation_epoch_end(self) -> None:
        logits, targets = (torch.cat(parts) for parts in zip(*self.checks, strict=True))
        self.checks = []
        if self.trainer.sanity_checking:
            return
        loss = nn.functional.cross_entropy(logits, targets).item()
        accuracy = (logits.argmax(1) == targets).float().mean().item()
        scores = {VAL_LOSS: loss, "val_accuracy": accuracy}
        if self.monitor == VAL_MACRO_F1:
            scores[VAL_MACRO_F1] = _macro_f1(logits, targets)
        self._add_point(scores, f", validation accuracy {accuracy:.3f}")
        self.log(self.monitor, scores[self.monitor])

    def on_train_epoch_end(self) -> None:
        if not self.trainer.enable_validation:
            self._add_point({}, "")

    def _add_point(self, validation: dict[str, float], remark: str) -> None:
        epoch, loss, self.losses = self.current_epoch + 1, torch.stack(self.losses).mean(), []
        if not loss.isfinite():
            raise HarlabError(f"training diverged on seed {self.seed}; lower the learning rate")
        self.curves.append({"epoch": epoch, "train_loss": loss.item(), **validation})
        progress = f"seed {self.seed}, epoch {epoch}/{self.trainer.max_epochs}"
        print(f"  {progress}: loss {loss:.3f}{remark}", flush=True)


def _macro_f1(logits: Tensor, targets: Tensor) -> float:
    """The mean over the classes that are present."""
    classes = targets.unique()
    true, predicted = targets[:, None] == classes, logits.argmax(1, keepdim=True) == classes
    return (2 * (true & predicted).sum(0) / (true.sum(0) + predicted.sum(0))).mean().item()


def best_epoch(curves: list[dict[str, float]], monitor: str) -> float:
    best = min if MONITORS[monitor] == "min" else max
    return best(curves, key=lambda point: point[monitor])["epoch"]


def stopping_early(monitor: str, patience: int, folder: Path) -> list[Callback]:
    """Stop when `monitor` no longer improves, with the best epoch's weights in `folder`."""
    return [
        EarlyStopping(monitor, patience=patience, mode=MONITORS[monitor]),
        ModelCheckpoint(folder, monitor=monitor, mode=MONITORS[monitor], save_weights_only=True),
    ]


def restore_best(training: Training) -> None:
    checkpoints = training.trainer.checkpoint_callback
    if isinstance(checkpoints, ModelCheckpoint) and checkpoints.monitor and training.curves:
        best = torch.load(checkpoints.best_model_path, "cpu", weights_only=True)
        training.load_state_dict(best["state_dict"])
