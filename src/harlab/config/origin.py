"""A model with an `origin` takes its network and recipe from that trained network."""

import importlib
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from harlab.config.compose import CONF
from harlab.config.schema import Experiment, Window
from harlab.config.validation import read_yaml
from harlab.errors import HarlabError
from harlab.jobs.code import targets_in
from harlab.storage import sha256_of

if TYPE_CHECKING:
    from harlab.training.weights import Weights

_LEARNERS = "harlab.training.fine_tuning."
_FINE_TUNER, _UNTOUCHED, _FROM_NOTHING = (
    _LEARNERS + name for name in ("FineTuner", "Untouched", "FromNothing")
)
_OF_A_FINE_TUNER = ("origin", "origin_sha256", "rehearsal")
_PARTS = ("network", "frame", "imitations", "gyroscope", "log_priors")
_OWN = ("harlab.models.", "harlab.features.", "harlab.augment.")


def is_fine_tuning(experiment: Experiment) -> bool:
    return experiment.model.get("_target_") == _FINE_TUNER


def with_origin(experiment: Experiment) -> Experiment:
    """With all that the learner takes, and a digest, so that other weights make another job."""
    if not is_fine_tuning(experiment):
        return experiment
    # They import torch, which takes seconds.
    from harlab.training.origin import weights_file
    from harlab.training.weights import Weights

    model = {key: value for key, value in experiment.model.items() if key != "from_nothing"}
    file = weights_file(str(model["origin"]))
    weights = Weights.load(file)
    _check_window(experiment.window, weights)
    whole = parts_of(weights, file) | model | {"origin_sha256": sha256_of(file)}
    return experiment.model_copy(update={"model": whole})


def rivals_of(experiment: Experiment) -> dict[str, Experiment]:
    """What a fine-tuned model has to beat, by name."""
    if not is_fine_tuning(experiment):
        return {}
    model = with_origin(experiment).model
    bare = {key: value for key, value in model.items() if key not in _OF_A_FINE_TUNER}
    afresh = experiment.model.get("from_nothing") or {}
    models = {
        "untouched": model | {"_target_": _UNTOUCHED},
        "from_nothing": bare | afresh | {"_target_": _FROM_NOTHING},
    }
    return {name: experiment.model_copy(update={"model": each}) for name, each in models.items()}


def parts_of(weights: "Weights", file: Path) -> dict[str, Any]:
    """The settings of its network and recipe, if it is safe to build them."""
    parts = {name: weights.settings[name] for name in _PARTS if name in weights.settings}
    for target in targets_in(parts):
        if not _is_a_part(target):
            raise HarlabError(f"{file} is built from {target}; if that is yours, import it first")
    return parts


def _is_a_part(target: str) -> bool:
    """A file may name parts of networks, no more: harlab's, the workspace's, or imported ones."""
    from torch import nn

    from harlab.augment.strangers import Strangers

    name, _, attribute = target.rpartition(".")
    if name.startswith(_OWN) or name in _modules_of_the_configs():
        with suppress(ImportError):
            importlib.import_module(name)
    found = getattr(sys.modules.get(name), attribute, None)
    return isinstance(found, type) and issubclass(found, nn.Module | Strangers)


def _modules_of_the_configs() -> set[str]:
    """The user has chosen to run these."""
    files = (CONF / "model").glob("*.yaml")
    return {target.rpartition(".")[0] for file in files for target in targets_in(read_yaml(file))}


def _check_window(window: Window, weights: "Weights") -> None:
    rate, samples = weights.problem.rate, weights.problem.samples
    if (window.rate, window.samples) != (rate, samples):
        raise HarlabError(
            "model.origin was trained on other windows; "
            f"add window.rate={rate:g} window.seconds={samples / rate:g}"
        )
