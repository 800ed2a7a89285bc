"""A scikit-learn classifier on a window's features, or on the window itself."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np
import onnx
from sklearn.base import BaseEstimator, clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from torch import nn

from harlab.errors import HarlabError, first_line
from harlab.features.extraction import apply_in_chunks
from harlab.training.examples import Examples, Fold
from harlab.training.graphs import (
    NotExportable,
    check_convertible,
    check_probabilities,
    estimator_graph,
    feature_graph,
    working_graph,
)
from harlab.training.learner import Fitted, Learner
from harlab.windows.window_set import Problem

_ON_WINDOWS = "only an estimator that reads features is converted"


@dataclass(frozen=True, kw_only=True)
class ClassicLearner(Learner):
    """An estimator with no `predict_proba` gives all the probability to its prediction."""

    estimator: BaseEstimator
    standardise: bool = False
    max_rows: int | None = None

    parity: ClassVar[str] = "labels"

    def check(self, problem: Problem, extractor: nn.Module) -> None:
        check_convertible(self.estimator)
        working_graph(partial(feature_graph, extractor, problem), problem)

    def fit_estimator(self, fold: Fold, seed: int) -> BaseEstimator:
        rows = np.sort(np.random.default_rng(seed).permutation(len(fold.train))[: self.max_rows])
        try:
            # The limits on iterations are deliberate, and the report lists them.
            with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
                return self._fit_rows(fold.train, rows, seed)
        except ValueError as error:
            raise HarlabError(f"model.estimator: {first_line(error)}") from None

    def fit(self, fold: Fold, seed: int, trainer: Mapping[str, Any]) -> Fitted:
        estimator, classes = self.fit_estimator(fold, seed), len(fold.problem.classes)

        def predict(windows: np.ndarray) -> np.ndarray:
            inputs = apply_in_chunks(fold.extractor, windows)
            return _probabilities(estimator, inputs, fold.train.targets, classes)

        final = estimator[-1] if isinstance(estimator, Pipeline) else estimator
        losses = getattr(final, "loss_curve_", [])
        return Fitted(
            predict,
            partial(self._graph, estimator, fold),
            curves=[{"epoch": n, "train_loss": float(loss)} for n, loss in enumerate(losses, 1)],
        )

    def _fit_rows(self, train: Examples, rows: np.ndarray, seed: int) -> BaseEstimator:
        return self._fit_to(train.features(rows), train.targets[rows], seed)

    def _fit_to(self, inputs: np.ndarray, targets: np.ndarray, seed: int, *steps: Any) -> Any:
        estimator = clone(self.estimator, safe=False)
        if self.standardise:
            steps = (*steps, StandardScaler())
        if steps:
            estimator = make_pipeline(*steps, estimator)
        if hasattr(estimator, "get_params"):
            names = [name for name in estimator.get_params() if name.endswith("random_state")]
            estimator.set_params(**dict.fromkeys(names, seed))
        estimator.fit(inputs, targets)
        estimator.predict(inputs[:2])  # Some settings fail only here.
        return estimator

    def _graph(self, estimator: BaseEstimator, fold: Fold) -> onnx.ModelProto:
        check_probabilities(self.estimator)
        return estimator_graph(fold.extractor, estimator, fold.problem)


@dataclass(frozen=True, kw_only=True)
class WindowLearner(ClassicLearner):
    """Gives its estimator `[window, sample, channel]`, or flat rows if it takes nothing else."""

    def check(self, problem: Problem, extractor: nn.Module) -> None:
        raise NotExportable(_ON_WINDOWS)

    def _fit_rows(self, train: Examples, rows: np.ndarray, seed: int) -> BaseEstimator:
        try:
            return self._fit_to(train.windows(rows), train.targets[rows], seed)
        except ValueError as error:
            # No tag tells this: a pipeline says that it needs rows even if it makes them itself.
            if "dim 3" not in str(error):
                raise
        flatten = FunctionTransformer(lambda windows: windows.reshape(len(windows), -1))
        return self._fit_to(train.windows(rows), train.targets[rows], seed, flatten)

    def _graph(self, estimator: BaseEstimator, fold: Fold) -> onnx.ModelProto:
        raise NotExportable(_ON_WINDOWS)


def _probabilities(estimator: Any, inputs: np.ndarray, seen: np.ndarray, classes: int) -> Any:
    """`[window, class]`, with a column also for a class that was not `seen` in training."""
    if not hasattr(estimator, "predict_proba"):
        return np.eye(classes, dtype=np.float32)[np.asarray(estimator.predict(inputs), int)]
    probabilities = np.zeros((len(inputs), classes), np.float32)
    columns = getattr(estimator, "classes_", np.unique(seen))
    probabilities[:, columns] = estimator.predict_proba(inputs)
    return probabilities
