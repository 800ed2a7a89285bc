"""A scikit-learn classifier on a window's features."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from sklearn.base import BaseEstimator, clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from harlab.errors import HarlabError, first_line
from harlab.features.extraction import apply_in_chunks
from harlab.training.examples import Fold
from harlab.training.graphs import estimator_graph
from harlab.training.learner import Fitted, Learner


@dataclass(frozen=True, kw_only=True)
class ClassicLearner(Learner):
    estimator: BaseEstimator
    standardise: bool
    max_rows: int | None = None

    parity: ClassVar[str] = "labels"

    def fit_estimator(self, fold: Fold, seed: int) -> BaseEstimator:
        estimator = clone(self.estimator)
        if self.standardise:
            estimator = make_pipeline(StandardScaler(), estimator)
        seeds = {name: seed for name in estimator.get_params() if name.endswith("random_state")}
        rows = np.sort(np.random.default_rng(seed).permutation(len(fold.train))[: self.max_rows])
        features, targets = fold.train.features(rows), fold.train.targets[rows]
        try:
            # The limits on iterations are deliberate, and the report lists them.
            with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
                estimator.set_params(**seeds).fit(features, targets)
            estimator.predict_proba(features[:1])  # Some settings fail only here.
        except ValueError as error:
            raise HarlabError(f"model.estimator: {first_line(error)}") from None
        return estimator

    def fit(self, fold: Fold, seed: int, trainer: Mapping[str, Any]) -> Fitted:
        estimator = self.fit_estimator(fold, seed)

        def predict(windows: np.ndarray) -> np.ndarray:
            probabilities = np.zeros((len(windows), len(fold.problem.classes)), np.float32)
            features = apply_in_chunks(fold.extractor, windows)
            probabilities[:, estimator.classes_] = estimator.predict_proba(features)
            return probabilities

        losses = getattr(estimator[-1] if self.standardise else estimator, "loss_curve_", [])
        return Fitted(
            predict,
            lambda: estimator_graph(fold.extractor, estimator, fold.problem),
            curves=[{"epoch": n, "train_loss": float(loss)} for n, loss in enumerate(losses, 1)],
        )
