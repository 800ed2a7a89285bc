"""A trained network as a PyTorch module again."""

import importlib
import sys
from contextlib import suppress
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from torch import nn

from harlab.augment.strangers import Strangers
from harlab.errors import HarlabError, first_line
from harlab.export.seen import seen_by_weights
from harlab.models.network import Network
from harlab.models.plain_module import as_network
from harlab.models.recipe import Recipe
from harlab.paths import CONF
from harlab.pipeline import targets
from harlab.pipeline.files import read_yaml
from harlab.pipeline.migration import migrated
from harlab.pipeline.own_code import OwnCode
from harlab.pipeline.targets import targets_in
from harlab.training.weights import SEEN_ATTRIBUTE, Weights

_MODULE_INPUT = ("channels_first", "standardise")
_PARTS = ("network", "frame", "imitations", "gyroscope", "log_priors", *_MODULE_INPUT)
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
        options = {name: built.pop(name) for name in _MODULE_INPUT if name in built}
        network = partial(as_network, built.pop("network"), **options)
        whole = Recipe(**built).apply(network, weights.problem.learned)
        whole.load_state_dict(weights.tensors)
    except (KeyError, OSError, RuntimeError, TypeError, ValueError) as error:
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
    configs = [read_yaml(file) for file in (CONF / "model").glob("*.yaml")]
    # The user has chosen to run what the workspace's model files name.
    named = targets_in(configs)
    networks = targets_in([config.get("network") for config in configs])
    if target in networks and OwnCode.of({"_target_": target}).modules:
        return True  # It may be a function, such as one that loads pretrained weights.
    if name.startswith(_OWN) or name in {each.rpartition(".")[0] for each in named}:
        with suppress(ImportError):
            importlib.import_module(name)
    found = getattr(sys.modules.get(name), attribute, None)
    return isinstance(found, type) and issubclass(found, nn.Module | Strangers)
