"""A trained network as a PyTorch module again."""

import importlib
import sys
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

from torch import nn

from harlab.augment.strangers import Strangers
from harlab.errors import HarlabError, first_line
from harlab.export.seen import seen_by_weights
from harlab.models.network import Network
from harlab.models.recipe import Recipe
from harlab.paths import CONF
from harlab.pipeline import targets
from harlab.pipeline.files import read_yaml
from harlab.pipeline.migration import migrated
from harlab.pipeline.targets import targets_in
from harlab.training.weights import SEEN_ATTRIBUTE, Weights

_PARTS = ("network", "frame", "imitations", "gyroscope", "log_priors")
_OWN = ("harlab.models.", "harlab.features.", "harlab.augment.")


def load_network(path: str | PathLike[str]) -> Network:
    """The network of a `weights.safetensors` under its recipe, ready to predict."""
    weights = Weights.load(Path(path))
    parts = network_settings(weights.settings, str(path))
    try:
        built = {
            name: targets.factory(str(path), each) if any(targets_in(each)) else each
            for name, each in parts.items()
        }
        network = built.pop("network")
        whole = Recipe(**built).apply(network, weights.problem.learned)
        whole.load_state_dict(weights.tensors)
    except (KeyError, RuntimeError, TypeError, ValueError) as error:
        raise HarlabError(f"{path} does not fit its network: {first_line(error)}") from None
    seen = seen_by_weights(Path(path))
    for part in whole.modules():  # A model that is built from any of them has seen these people.
        vars(part)[SEEN_ATTRIBUTE] = seen
    return whole.eval()


def network_settings(model: dict[str, Any], source: str) -> dict[str, Any]:
    """The settings of a model's network and recipe, if it is safe to build them."""
    model = migrated(model)
    parts = {name: model[name] for name in _PARTS if name in model}
    for target in targets_in(parts):
        if not _is_safe(target):
            raise HarlabError(f"{source} is built from {target}; if that is yours, import it first")
    return parts


def _is_safe(target: str) -> bool:
    """A file may name only parts of networks: harlab's, the workspace's, or imported ones."""
    name, _, attribute = target.rpartition(".")
    if name.startswith(_OWN) or name in _modules_of_the_configs():
        with suppress(ImportError):
            importlib.import_module(name)
    found = getattr(sys.modules.get(name), attribute, None)
    return isinstance(found, type) and issubclass(found, nn.Module | Strangers)


def _modules_of_the_configs() -> set[str]:
    """The modules that the workspace's model files name, which the user has chosen to run."""
    files = (CONF / "model").glob("*.yaml")
    return {target.rpartition(".")[0] for file in files for target in targets_in(read_yaml(file))}
