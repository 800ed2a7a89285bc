"""A trained network as a PyTorch module again."""

from os import PathLike
from pathlib import Path

from harlab.config import targets
from harlab.config.origin import parts_of
from harlab.errors import HarlabError, first_line
from harlab.models.network import Network
from harlab.models.recipe import Recipe
from harlab.training.weights import Weights


def load_network(path: str | PathLike[str]) -> Network:
    """The network of a `weights.safetensors` under its recipe, ready to predict."""
    weights = Weights.load(Path(path))
    built = targets.build(str(path), parts_of(weights, Path(path)))
    try:
        network = built.pop("network")
        whole = Recipe(**built).apply(network, weights.problem.learned)
        whole.load_state_dict(weights.tensors)
    except (KeyError, RuntimeError, TypeError, ValueError) as error:
        raise HarlabError(f"{path} does not fit its network: {first_line(error)}") from None
    return whole.eval()
