"""What a learner may see: the training and validation examples of one split, and no others."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from torch import nn

from harlab.augment.offline import AugmentedWindows
from harlab.features.extraction import FEATURES_FILE, extractor, features_of
from harlab.windows.window_set import Problem, Split, WindowSet, load_array


@dataclass(frozen=True)
class Pool:
    """All windows, and after them all augmented windows, under one row number."""

    windows: WindowSet
    copies: AugmentedWindows
    # A row of `extractor`'s output for each row of the pool; None if the learner reads windows.
    features: np.ndarray | None
    extractor: nn.Module

    @staticmethod
    def load(
        windows: Path, copies: Path, features: Path | None, extraction: dict[str, Any]
    ) -> "Pool":
        """`extraction` has the arguments of the `extractor`, and none if windows are read.

        `features` is the folder with its output. Without one, the features are computed here.
        """
        examples = WindowSet.load(windows), AugmentedWindows.load(copies)
        if not extraction:
            return Pool(*examples, None, nn.Identity())
        extract = extractor(examples[0].problem, **extraction)
        if features is None:
            computed = features_of(extract, examples[0].values, examples[1].values)
            return Pool(*examples, computed, extract)
        return Pool(*examples, load_array(features / FEATURES_FILE), extract)

    def fold(self, split: Split) -> "Fold":
        copies = np.flatnonzero(np.isin(self.copies.origins, split.train))
        rows = np.concatenate([split.train, len(self.windows.values) + copies])
        origins = np.concatenate([split.train, self.copies.origins[copies]])
        return Fold(
            self.windows.problem,
            self._examples(rows, origins),
            self._examples(split.validation, split.validation),
            self.extractor,
        )

    def _examples(self, rows: np.ndarray, origins: np.ndarray) -> "Examples":
        index = self.windows.index.iloc[origins].reset_index(drop=True)
        return Examples(self, rows, index.assign(is_copy=rows != origins))


@dataclass(frozen=True)
class Examples:
    """Some rows of the pool. `index` is the window set's, with `is_copy` added."""

    _pool: Pool
    _rows: np.ndarray
    index: pd.DataFrame

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def targets(self) -> np.ndarray:
        return self.index["target"].to_numpy()

    def windows(self, chosen: np.ndarray) -> np.ndarray:
        originals, rows = self._pool.windows.values, self._rows[chosen]
        is_copy = rows >= len(originals)
        batch = originals.take(np.where(is_copy, 0, rows), axis=0)
        batch[is_copy] = self._pool.copies.values[rows[is_copy] - len(originals)]
        return batch

    def features(self, chosen: np.ndarray) -> np.ndarray:
        assert self._pool.features is not None, "a model with a `network` is given no features"
        return self._pool.features[self._rows[chosen]]


@dataclass(frozen=True)
class Fold:
    problem: Problem
    train: Examples
    validation: Examples
    extractor: nn.Module

    @property
    def learned(self) -> "Fold":
        """The same fold with the activities as targets, if the task has any."""
        if not self.problem.activities:
            return self
        problem = self.problem.learned

        def relabelled(examples: Examples) -> Examples:
            targets = examples.index["activity"].to_numpy(copy=True)
            # A label such as stairs does not tell the part, so its windows take the parts in turn.
            for number, parts in enumerate(problem.parts.values(), len(problem.classes)):
                rows = np.flatnonzero(targets == number)
                targets[rows] = np.resize(list(map(problem.classes.index, parts)), len(rows))
            return replace(examples, index=examples.index.assign(target=targets))

        return Fold(problem, relabelled(self.train), relabelled(self.validation), self.extractor)
