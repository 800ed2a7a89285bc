"""A trained network as a PyTorch module again."""

import importlib
import sys
from contextlib import suppress
from os import PathLike
from pathlib import Path

from torch import nn

from harlab.augment.strangers import Strangers
from harlab.config import targets
from harlab.errors import HarlabError, first_line
from harlab.jobs.code import targets_in
from harlab.models.network import Network
from harlab.models.recipe import Recipe
from harlab.training.weights import Weights

_PARTS = ("network", "frame", "imitations", "gyroscope", "log_priors")
_OWN = ("harlab.models.", "harlab.features.", "harlab.augment.")


def load_network(path: str | PathLike[str]) -> Network:
    """The network of a `weights.safetensors` under its recipe, ready to predict."""
    weights = Weights.load(Path(path))
    parts = {name: weights.settings[name] for name in _PARTS if name in weights.settings}
    for target in targets_in(parts):
        if not _is_a_part(target):
            raise HarlabError(f"{path} is built from {target}; if that is yours, import it first")
    built = targets.build(str(path), parts)
    try:
        network = built.pop("network")
        whole = Recipe(**built).apply(network, weights.problem.learned)
        whole.load_state_dict(weights.tensors)
    except (KeyError, RuntimeError, TypeError, ValueError) as error:
        raise HarlabError(f"{path} does not fit its network: {first_line(error)}") from None
    return whole.eval()


def _is_a_part(target: str) -> bool:
    """A file may name harlab's parts of networks or ones that the caller has imported, no more."""
    name, _, attribute = target.rpartition(".")
    if name.startswith(_OWN):
        with suppress(ImportError):
            importlib.import_module(name)
    found = getattr(sys.modules.get(name), attribute, None)
    return isinstance(found, type) and issubclass(found, nn.Module | Strangers)
