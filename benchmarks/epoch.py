"""One epoch of the hybrid on seed 0, three ways, each on one thread and as many examples."""

from collections.abc import Iterable

import numpy as np
import torch
from scipy.spatial.transform import Rotation
from torch.utils.data import DataLoader, Dataset, WeightedRandomSampler

from benchmarks.measure import best_seconds, record
from harlab.augment.offline import Augmentation
from harlab.experiments.preparation import Preparation
from harlab.experiments.run import training_of
from harlab.pipeline.compose import compose
from harlab.training.batches import Batches, SampledBatches, balanced_weights
from harlab.training.loop import Training
from harlab.windows.splits import Splits


class AugmentedSamples(Dataset):
    """The usual way: every sample is warped and rotated as it is drawn."""

    def __init__(self, windows: np.ndarray, labels: np.ndarray, settings: Augmentation) -> None:
        self.windows, self.labels, self.settings = windows, labels, settings
        self.random = np.random.default_rng(0)

    def __getitem__(self, row: int) -> tuple[torch.Tensor, int]:
        window, limit = self.windows[row], self.settings.max_degrees
        time = np.arange(len(window))
        warped_time = time * self.random.uniform(*self.settings.speed)
        window = np.column_stack([np.interp(warped_time, time, channel) for channel in window.T])
        turn = Rotation.from_euler("xyz", self.random.uniform(-limit, limit, 3), degrees=True)
        window = np.hstack([turn.apply(window[:, :3]), turn.apply(window[:, 3:])])
        return torch.tensor(window, dtype=torch.float32), self.labels[row]


def main() -> None:
    torch.set_num_threads(1)
    experiment = compose(["model=hybrid", "model.epochs=1"])
    training = training_of(experiment, "hybrid", Preparation(experiment))
    pool, learner = training.pool, training.learner
    split = Splits.load(training.splits).of(0)
    windows, fold = pool.windows, pool.fold(split)
    network = learner.network(fold.problem)
    network.calibrate(Batches(fold.train, 256))
    ours = SampledBatches(fold.train, learner.batch_size, 0, learner.sampling_weights(fold), None)
    ready = list(ours)
    index = windows.index.iloc[split.train]
    usual = DataLoader(
        AugmentedSamples(
            windows.values[split.train],
            index["target"].to_numpy(),
            Augmentation(**experiment.augment),
        ),
        learner.batch_size,
        sampler=WeightedRandomSampler(balanced_weights(index, learner.balance), len(fold.train)),
    )

    def with_lightning(batches: Iterable) -> None:
        training = Training(
            network, lambda each: learner.optimizers(each, len(ready)), 0, learner.monitor
        )
        # The module wants a validation batch; one is enough, as validation is not what is timed.
        learner.trainer(experiment.trainer).fit(training, batches, DataLoader(ready[:1], None))

    def bare() -> None:
        optimizer = learner.optimizer(network.train().parameters())
        for batch in ready:
            optimizer.zero_grad()
            network.loss(*batch).backward()
            optimizer.step()

    seconds = best_seconds(
        {
            "ours": lambda: with_lightning(ours),
            "usual": lambda: with_lightning(usual),
            "bare": bare,
        },
        rounds=3,
    )
    record(
        "epoch",
        [
            ("harlab, seconds", seconds["ours"], ""),
            ("DataLoader that augments sample by sample, seconds", seconds["usual"], ""),
            ("bare PyTorch loop over ready batches, seconds", seconds["bare"], ""),
            ("DataLoader / harlab", seconds["usual"] / seconds["ours"], ">= 3"),
            ("harlab / bare loop", seconds["ours"] / seconds["bare"], "<= 1.2"),
        ],
    )


if __name__ == "__main__":
    main()
