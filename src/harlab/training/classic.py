"""A scikit-learn classifier on a window's features, or on the window itself."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np
import onnx
import pandas as pd
from sklearn.base import BaseEstimator, clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from torch import nn

from harlab.errors import HarlabError, first_line
from harlab.features.extraction import apply_in_chunks
from harlab.training import estimators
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
# These predict their most probable class, so they need not be run a second time to ask them.
_BY_PROBABILITY = (
    *("CalibratedClassifierCV", "GaussianNB", "HistGradientBoostingClassifier"),
    *("KNeighborsClassifier", "LogisticRegression", "MLPClassifier", "RandomForestClassifier"),
    "ExtraTreesClassifier",
)


@dataclass(frozen=True, kw_only=True)
class ClassicLearner(Learner):
    """Its own `predict` is scored. With no `predict_proba`, that gets all the probability."""

    estimator: BaseEstimator
    standardise: bool = False
    max_rows: int | None = None

    parity: ClassVar[str] = "labels"

    def check(self, problem: Problem, extractor: nn.Module) -> None:
        estimators.check_classifier(self.estimator, problem.classes)
        _check_rule(self.estimator)
        check_convertible(self.estimator)
        working_graph(partial(feature_graph, extractor, problem), problem)

    def fit_estimator(self, fold: Fold, seed: int) -> BaseEstimator:
        rows = np.sort(np.random.default_rng(seed).permutation(len(fold.train))[: self.max_rows])
        try:
            # The limits on iterations are deliberate, and the report lists them.
            with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
                return self._fit_rows(fold.train, rows, seed)
        except (ValueError, NotImplementedError) as error:
            raise HarlabError(f"model.estimator: {first_line(error)}") from None

    def fit(self, fold: Fold, seed: int, trainer: Mapping[str, Any]) -> Fitted:
        estimator, classes = self.fit_estimator(fold, seed), len(fold.problem.classes)

        def predict(windows: np.ndarray) -> np.ndarray:
            inputs = apply_in_chunks(fold.extractor, windows)
            return _probabilities(estimator, inputs, fold.train.targets, classes)

        def decide(windows: np.ndarray) -> np.ndarray:
            return _decisions(estimator, apply_in_chunks(fold.extractor, windows), classes)

        losses = getattr(estimators.last_step(estimator), "loss_curve_", [])
        return Fitted(
            predict,
            partial(self._graph, estimator, fold),
            curves=[{"epoch": n, "train_loss": float(loss)} for n, loss in enumerate(losses, 1)],
            decide=decide if hasattr(estimator, "predict_proba") and self._decides() else None,
        )

    def _decides(self) -> bool:
        return type(self.estimator).__name__ not in _BY_PROBABILITY

    def _fit_rows(self, train: Examples, rows: np.ndarray, seed: int) -> BaseEstimator:
        return self._fit_to(train.features(rows), train.index.iloc[rows], seed)

    def _fit_to(self, inputs: np.ndarray, index: pd.DataFrame, seed: int, *steps: Any) -> Any:
        estimator = clone(self.estimator, safe=False)
        if self.standardise:
            steps = (*steps, StandardScaler())
        if steps:
            estimator = make_pipeline(*steps, estimator)
        if hasattr(estimator, "get_params"):
            names = [name for name in estimator.get_params() if name.endswith("random_state")]
            estimator.set_params(**dict.fromkeys(names, seed))
        targets, people = (index[column].to_numpy(copy=True) for column in ("target", "person"))
        estimators.fit_by_people(estimator, inputs, targets, people)
        estimator.predict(inputs[:2])  # Some settings fail only here.
        return estimator

    def _graph(self, estimator: BaseEstimator, fold: Fold) -> onnx.ModelProto:
        _check_rule(self.estimator)
        return estimator_graph(fold.extractor, estimator, fold.problem)


@dataclass(frozen=True, kw_only=True)
class WindowLearner(ClassicLearner):
    """Gives its estimator `[window, sample, channel]`, or flat rows if it takes nothing else."""

    def check(self, problem: Problem, extractor: nn.Module) -> None:
        estimators.check_classifier(self.estimator, problem.classes)
        raise NotExportable(_ON_WINDOWS)

    def _decides(self) -> bool:
        return True

    def _fit_rows(self, train: Examples, rows: np.ndarray, seed: int) -> BaseEstimator:
        try:
            return self._fit_to(train.windows(rows), train.index.iloc[rows], seed)
        except ValueError as error:
            # No tag tells this: a pipeline says that it needs rows even if it makes them itself.
            if "dim 3" not in str(error):
                raise
        flatten = FunctionTransformer(lambda windows: windows.reshape(len(windows), -1))
        return self._fit_to(train.windows(rows), train.index.iloc[rows], seed, flatten)

    def _graph(self, estimator: BaseEstimator, fold: Fold) -> onnx.ModelProto:
        raise NotExportable(_ON_WINDOWS)


def _check_rule(estimator: Any) -> None:
    """Whatever reads an ONNX file takes its most probable class."""
    check_probabilities(estimator)
    if estimators.has_own_rule(estimator):
        name = type(estimators.last_step(estimator)).__name__
        raise NotExportable(f"{name} does not predict its most probable class, as its file would")


def _decisions(estimator: Any, inputs: np.ndarray, classes: int) -> np.ndarray:
    predicted = np.ravel(estimator.predict(inputs))
    if len(predicted) != len(inputs) or not np.isin(predicted, range(classes)).all():
        raise HarlabError(
            f"model.estimator must predict one class for each window, from 0 to {classes - 1} as "
            "it was given them; give a classifier"
        )
    return predicted.astype(int)


def _probabilities(estimator: Any, inputs: np.ndarray, seen: np.ndarray, classes: int) -> Any:
    """`[window, class]`, with a column also for a class that was not `seen` in training."""
    if not hasattr(estimator, "predict_proba"):
        return np.eye(classes, dtype=np.float32)[_decisions(estimator, inputs, classes)]
    probabilities = np.zeros((len(inputs), classes), np.float32)
    columns = getattr(estimator, "classes_", np.unique(seen))
    probabilities[:, columns] = estimator.predict_proba(inputs)
    return probabilities
