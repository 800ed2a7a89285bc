"""Train and test models on windows in memory, by the code that `dvc repro` runs."""

import atexit
import copy
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import torch

from harlab.api.windows import Origin, Windows, listed
from harlab.errors import HarlabError
from harlab.experiments.preparation import Preparation
from harlab.experiments.run import Run, baseline_results
from harlab.models.network import Network
from harlab.paths import SOURCE_FILE, settings_folder
from harlab.pipeline.compose import compose, parse_overrides
from harlab.pipeline.fine_tuning import is_fine_tuning
from harlab.pipeline.fits import WINDOW_LEARNER
from harlab.pipeline.schema import Experiment
from harlab.results import RESULT_FILE, Result, file_names
from harlab.storage import write_json
from harlab.windows.window_set import WindowSet

# A `Network` is trained as this model is, in batches that also suit a small data set.
_FOR_A_NETWORK = ("model=hybrid", "model.batch_size=64", "model.patience=5")
_SET_BY_THE_DATA = ("dataset", "task", "window")


def evaluate(
    models: Mapping[str, Any] | Sequence[str],
    data: Windows,
    split: str | None = None,
    *,
    seeds: Sequence[int] | None = None,
    overrides: Sequence[str] = (),
    workers: int | None = 1,
    folder: str | PathLike[str] | None = None,
) -> dict[str, Result]:
    """Each model's result on every fold of the protocol `split`, or on those that `seeds` lists.

    A model is a scikit-learn estimator, the name of a file in `conf/model/`, or a `Network`; or
    one of these in a tuple with overrides of its own. Results stay in `folder`, or else until
    Python exits.
    """
    if not isinstance(data, Windows):
        raise HarlabError("data must come from harlab.load_windows or harlab.Windows")
    if not isinstance(models, Mapping):
        models = {name: name for name in listed(models) if isinstance(name, str)}
    if not models:
        raise HarlabError('models takes a name for each model, as in {"cnn": "separable_cnn"}')
    shared = [f"split={split}"] if split else []
    shared += listed(overrides)
    shared += [] if seeds is None else [f"seeds={np.ravel(seeds).tolist()}"]
    origin, places = data.origin(), _places(folder, list(map(str, models)))
    planned = {str(name): _plan(str(name), each, origin, shared) for name, each in models.items()}
    threads, runs, results = torch.get_num_threads(), {}, []
    with tempfile.TemporaryDirectory() as scratch:
        windows, sources = _write_data(data, origin, Path(scratch))
        try:
            for name, (experiment, given) in planned.items():  # All are checked before any trains.
                prepared = Preparation(
                    experiment.model_copy(update={"workers": workers}), Path(scratch)
                )
                prepared.windows, prepared.resampled = windows, sources
                runs[name] = Run.of(prepared.experiment, name, prepared, **given)
            for name, run in runs.items():
                results.append(run.write(places[name]))
                if is_fine_tuning(run.experiment):
                    results += baseline_results(places[name]).values()
        finally:
            torch.set_num_threads(threads)
    return {result.name: result for result in results}


def _plan(
    name: str, model: Any, origin: Origin, shared: list[str]
) -> tuple[Experiment, dict[str, Any]]:
    """A model's experiment, and the objects that take the place of some of its settings."""
    model, *own = model if isinstance(model, tuple) else [model]
    cut = compose(origin.overrides, settings_folder())
    of_the_data = {"dataset": origin.datasets, "task": cut.task, "window": cut.window}

    def composed(*first: str) -> Experiment:
        changes = [*first, *shared, *(word for each in own for word in listed(each))]
        for key in (each.key_or_group for each in parse_overrides(changes)):
            if key.partition(".")[0] in _SET_BY_THE_DATA:
                raise HarlabError(f"{key} is decided by the data; give it to harlab.load_windows")
        experiment = compose([*origin.overrides, *changes], settings_folder())
        return experiment.model_copy(update=of_the_data)

    if isinstance(model, str):
        config, *changes = listed(model) or [""]
        return composed(f"model={config}", *changes), {}
    if hasattr(model, "fit") and hasattr(model, "predict") and not isinstance(model, type):
        experiment, given = composed("augment=none"), {"estimator": model}
        settings: dict[str, Any] = {"_target_": WINDOW_LEARNER, "estimator": f"{name}: {model!r}"}
    elif isinstance(model, Network) or (callable(model) and not hasattr(model, "fit")):
        experiment, given = composed(*_FOR_A_NETWORK), {"network": _builder(name, model)}
        settings = experiment.model | {"network": {"given": f"{name}: {model!r}"}}
    else:
        raise HarlabError(f"{name} must be an estimator object, a config's name or a Network")
    choices = experiment.choices | {"model": name}
    return experiment.model_copy(update={"model": settings, "choices": choices}), given


def _builder(name: str, model: Any) -> Any:
    """Each fold gets a network of its own, or it would be tested on what an earlier one learned."""

    def build(problem: Any) -> Network:
        network = model if isinstance(model, torch.nn.Module) else model(problem)
        if not isinstance(network, Network):
            raise HarlabError(f"{name} must derive from harlab.models.network.Network")
        return copy.deepcopy(network)

    return build


def _places(folder: str | PathLike[str] | None, names: list[str]) -> dict[str, Path]:
    if folder is None:
        folder = tempfile.mkdtemp(prefix="harlab-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    places = {name: Path(folder, stem).absolute() for name, stem in file_names(names).items()}
    for place in places.values():
        if place.exists() and not (place / RESULT_FILE).exists():
            raise HarlabError(f"{place} is no result, so it is not replaced; choose another folder")
    return places


def _write_data(data: Windows, origin: Origin, scratch: Path) -> tuple[Path, dict[str, Path]]:
    """The folders that the stages `window` and `resample` would have left."""
    WindowSet(origin.problem, data.X, origin.index).save(scratch / "given")
    sources = {name: scratch / "sources" / name for name in origin.sources}
    for name, source in origin.sources.items():
        write_json(sources[name] / SOURCE_FILE, source)
    return scratch / "given", sources
