"""The pretrained model that `model.origin` names, and the baselines that fine-tuning must beat."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from harlab.conventions import WEIGHTS_FILE
from harlab.errors import HarlabError
from harlab.export.seen import SEEN, Records, seen_by_settings, seen_by_weights, weights_note
from harlab.paths import SHIPPED_FOLDER
from harlab.pipeline.schema import Experiment
from harlab.storage import sha256_of

if TYPE_CHECKING:
    from harlab.training.weights import Weights

SHIPPED = "shipped"
# The baselines' names in results and reports.
ZERO_SHOT, FROM_SCRATCH = "untouched", "from_nothing"
_FINE_TUNER, _ZERO_SHOT, _FROM_SCRATCH = (
    f"harlab.training.fine_tuning.{name}" for name in ("FineTuner", "ZeroShot", "FromScratch")
)


def with_pretrained(experiment: Experiment) -> Experiment:
    """Add to its model the pretrained one's network and recipe, and the weights' checksum."""
    sha256 = sha256_of(file := weights_file(str(experiment.model["origin"])))
    network = _pretrained_network(file, sha256, experiment.window.rate)
    own = {key: value for key, value in experiment.model.items() if key != FROM_SCRATCH}
    return experiment.model_copy(update={"model": network | own | {"origin_sha256": sha256}})


def is_fine_tuning(experiment: Experiment) -> bool:
    return experiment.model.get("_target_") in (_FINE_TUNER, _ZERO_SHOT)


def baselines_of(experiment: Experiment) -> dict[str, Experiment]:
    """The pretrained model as it is, and its network trained from scratch, by their names."""
    if experiment.model.get("_target_") != _FINE_TUNER:  # A baseline has none of its own.
        return {}
    model = with_pretrained(experiment).model
    bare = {key: model[key] for key in model if key not in ("origin", "origin_sha256", "rehearsal")}
    scratch = bare | (experiment.model.get(FROM_SCRATCH) or {}) | {"_target_": _FROM_SCRATCH}
    # Its network is that of the pretrained model, which a search may have chosen.
    seen = seen_before(model, experiment.choices["model"])
    if searches := {key: each for key, each in seen.items() if each["by_search"]}:
        scratch[SEEN] = searches
    models = {ZERO_SHOT: model | {"_target_": _ZERO_SHOT}, FROM_SCRATCH: scratch}
    return {name: experiment.model_copy(update={"model": each}) for name, each in models.items()}


def weights_file(origin: str) -> Path:
    """`origin` is `shipped`, a file of weights, the ONNX file beside it, or their folder."""
    path = SHIPPED_FOLDER if origin == SHIPPED else Path(origin).expanduser()
    if not path.exists():
        raise HarlabError(f"model.origin: there is no {path}; give a model's path, or {SHIPPED}")
    if path.suffix == ".onnx" or path.is_dir():
        path = (path if path.is_dir() else path.parent) / WEIGHTS_FILE
    if not path.exists():
        raise HarlabError(
            f"model.origin: {path.parent} has no {WEIGHTS_FILE}, which harlab writes beside the "
            "ONNX file of each network; other models cannot be fine-tuned"
        )
    return path


def pretrained_weights(origin: str, sha256: str) -> "Weights":
    from harlab.training.weights import Weights

    if sha256_of(file := weights_file(origin)) != sha256:
        raise HarlabError(f"{file} changed after the run began; run it again")
    return Weights.load(file)


def inheritance(origin: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The pretrained model's provenance, and its fine activities."""
    note = weights_note(file := weights_file(origin))
    identity = {"sha256": sha256_of(file), SHIPPED: origin == SHIPPED}
    return note.get("provenance", {}) | identity, note.get("fine_activities", {})


def seen_before(model: dict[str, Any], name: str) -> Records:
    """The people whom a model has seen before it is trained: in a search, or as its origin."""
    seen = seen_by_settings(model, name)
    if "origin_sha256" in model:
        seen |= seen_by_weights(weights_file(str(model["origin"])))
    return seen


@cache  # By `sha256` too, so that a changed file is read again.
def _pretrained_network(file: Path, sha256: str, rate: float) -> dict[str, Any]:
    # They import torch, which takes seconds.
    from harlab.pipeline.networks import network_settings
    from harlab.training.weights import Weights

    weights = Weights.load(file)
    if rate != (own := weights.problem.rate):
        raise HarlabError(f"model.origin was trained at another rate; add window.rate={own:g}")
    return network_settings(weights.settings, str(file))
