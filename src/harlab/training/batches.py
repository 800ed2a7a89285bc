"""Whole batches gathered from the shared arrays, with no per-sample Python and no workers."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import torch
from torch import Tensor

from harlab.training.examples import Examples


class Batches:
    """Every example once, in order."""

    def __init__(self, examples: Examples, size: int) -> None:
        self.examples, self.size = examples, size
        self.count, self.targets = len(examples), examples.targets

    def __len__(self) -> int:
        return math.ceil(self.count / self.size)

    def __iter__(self) -> Iterator[tuple[Tensor, Tensor]]:
        targets = self.targets
        # Even pieces, because batch norm cannot learn from a last batch of one.
        for chosen in np.array_split(self.order(), len(self)):
            yield torch.from_numpy(self.examples.windows(chosen)), torch.from_numpy(targets[chosen])

    def order(self) -> np.ndarray:
        return np.arange(self.count)


class SampledBatches(Batches):
    """A new random order each epoch: a shuffle, or draws with each example's `weights`."""

    def __init__(
        self,
        examples: Examples,
        size: int,
        seed: int,
        weights: np.ndarray | None,
        count: int | None,
    ) -> None:
        super().__init__(examples, size)
        self.count = count or self.count
        self.random, self.weights = np.random.default_rng(seed), weights

    def order(self) -> np.ndarray:
        with_replacement = self.weights is not None or self.count > len(self.examples)
        return self.random.choice(len(self.examples), self.count, with_replacement, self.weights)


def balanced_weights(
    index: pd.DataFrame, columns: Sequence[str], evenness: float = 1
) -> np.ndarray:
    """Equal shares for the first column's values, split equally by the second, and so on.

    With less `evenness`, the later columns' shares follow their sizes in part, and at 0 wholly.
    """
    columns = list(columns)
    weights = 1 / index.groupby(columns)["target"].transform("size").to_numpy()
    for depth in range(1, len(columns)):
        sizes = index.groupby(columns[: depth + 1])["target"].transform("size")
        own = sizes ** (1 - evenness)
        # Each group's own part, once: every row carries a share of it.
        total = (own / sizes).groupby([index[name] for name in columns[:depth]]).transform("sum")
        weights /= (total.round(9) / own).to_numpy()
    return weights / weights.sum()
