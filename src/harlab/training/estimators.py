"""What a scikit-learn estimator needs, so that each of its settings means what its user meant."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import sklearn
from sklearn.base import BaseEstimator
from sklearn.model_selection import FixedThresholdClassifier, TunedThresholdClassifierCV
from sklearn.pipeline import Pipeline
from sklearn.svm import SVC, NuSVC
from sklearn.utils import get_tags
from sklearn.utils.metadata_routing import get_routing_for_object
from sklearn.utils.validation import has_fit_parameter

from harlab.errors import HarlabError

_NAMING_CLASSES = ("class_weight", "pos_label", "constant")


def parameters(estimator: Any, *names: str) -> dict[str, Any]:
    """Its parameters of these names, at any depth."""
    every = estimator.get_params() if hasattr(estimator, "get_params") else {}
    return {key: value for key, value in every.items() if key.rpartition("__")[2] in names}


def last_step(estimator: Any) -> Any:
    return last_step(estimator[-1]) if isinstance(estimator, Pipeline) else estimator


def has_own_rule(estimator: Any) -> bool:
    """Whether it is a kind that may predict another class than its most probable one."""
    kinds = FixedThresholdClassifier, TunedThresholdClassifierCV, SVC, NuSVC
    return isinstance(last_step(estimator), kinds)


def check_classifier(estimator: Any, classes: Sequence[str]) -> None:
    last = last_step(estimator)
    kind = get_tags(last).estimator_type if isinstance(last, BaseEstimator) else None
    if kind not in (None, "classifier"):
        raise HarlabError(f"{type(last).__name__} is a {kind}; give a classifier")
    numbers = {name: number for number, name in enumerate(classes)}
    for key, value in parameters(estimator, *_NAMING_CLASSES).items():
        named = list(value) if isinstance(value, dict) else [value]
        found = [numbers.get(str(each)) for each in named]
        if value is not None and None not in found and found != named:
            raise HarlabError(
                f"{key} names labels, but an estimator gets classes as numbers: {numbers}; "
                "give those, and number the labels from 0 if they are numbers"
            )


def fit_by_people(estimator: Any, inputs: Any, targets: np.ndarray, people: np.ndarray) -> None:
    """Fit it, with the people as the groups of any cross-validation inside it."""
    splitters = {key: cv for key, cv in parameters(estimator, "cv").items() if _takes_groups(cv)}
    # scikit-learn cannot route groups through every estimator, so folds are listed where they can.
    direct = [key for key in splitters if _splits_all_rows(estimator, key)]
    for key in direct:
        estimator.set_params(**{key: list(splitters[key].split(inputs, targets, people))})
    is_routed = any(_asks_for_groups(splitters[key]) for key in splitters if key not in direct)
    groups = {"groups": people} if is_routed or has_fit_parameter(estimator, "groups") else {}
    with sklearn.config_context(enable_metadata_routing=is_routed or None):
        estimator.fit(inputs, targets, **groups)


def _takes_groups(cv: Any) -> bool:
    """A splitter of the user's own may read them without asking."""
    is_own = hasattr(cv, "get_n_splits") and not type(cv).__module__.startswith("sklearn.")
    return is_own or _asks_for_groups(cv)


def _asks_for_groups(cv: Any) -> bool:
    return bool(get_routing_for_object(cv).consumes("split", ["groups"]))


def _splits_all_rows(estimator: Any, key: str) -> bool:
    """Only a pipeline is known to hand all of its rows to the estimator inside it."""
    step, _, rest = key.partition("__")
    return not rest or (isinstance(estimator, Pipeline) and _splits_all_rows(estimator[step], rest))
