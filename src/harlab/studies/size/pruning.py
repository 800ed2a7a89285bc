"""Take a `PlainCnn`'s least useful filters away, and let the rest make up for them.

Whole filters go, because single weights set to zero make an ONNX file neither smaller nor faster.
"""

import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

import torch

from harlab.config.schema import Experiment
from harlab.conventions import WEIGHTS_FILE
from harlab.jobs.run import run
from harlab.results import Result
from harlab.stages.graph import training
from harlab.training.weights import Weights

_FINE_TUNER = "harlab.training.fine_tuning.FineTuner"
_OF_A_NORM = ("weight", "bias", "running_mean", "running_var")


def build(folder: Path, experiment: dict[str, Any], share: float, origin: Path) -> None:
    recipe, file = Experiment.checked(experiment), folder / WEIGHTS_FILE
    weights = pruned(Weights.load(Result.load(origin).model_file.with_name(WEIGHTS_FILE)), share)
    weights.save(file)
    changes = {"_target_": _FINE_TUNER, "origin": str(file), "network": weights.settings["network"]}
    further = recipe.model_copy(update={"model": recipe.model | changes})
    trained = run(training(further, f"pruned to {share:.0%}", folder / "trained"))
    shutil.copytree(trained, folder, dirs_exist_ok=True)
    shutil.rmtree(trained)


def pruned(weights: Weights, share: float) -> Weights:
    """A filter's use is the spread of its output times the size of the weights that read it."""
    tensors, network = dict(weights.tensors), weights.settings["network"]
    counts = [max(1, round(each * share)) for each in network["filters"]]
    for place, count in enumerate(counts):
        kernel, norm, following = (f"network.convolutions.{3 * place + step}" for step in (0, 1, 3))
        reader = f"{following}.weight" if place + 1 < len(counts) else "network.head.weight"
        spread = tensors[f"{norm}.weight"].abs()
        # The head reads each filter twice if it has peaks.
        reading = tensors[reader].unflatten(1, (-1, len(spread)))
        use = spread * reading.movedim(2, 0).flatten(1).norm(dim=1)
        kept = torch.topk(use, count).indices.sort().values
        tensors[reader] = reading[:, :, kept].flatten(1, 2).contiguous()
        for name in (f"{kernel}.weight", *(f"{norm}.{each}" for each in _OF_A_NORM)):
            tensors[name] = tensors[name][kept]
    settings = weights.settings | {"network": network | {"filters": counts}}
    return replace(weights, tensors=tensors, settings=settings)
