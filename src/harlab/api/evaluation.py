"""Train and test models on windows in memory, by the code that `dvc repro` runs."""

import atexit
import random
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import torch

from harlab.api.windows import Origin, Windows, as_overrides, keys_of, listed
from harlab.errors import HarlabError
from harlab.experiments.preparation import Preparation
from harlab.experiments.run import Run, baseline_results
from harlab.paths import settings_folder
from harlab.pipeline.compose import compose
from harlab.pipeline.fine_tuning import is_fine_tuning
from harlab.pipeline.fits import WINDOW_LEARNER
from harlab.pipeline.schema import Experiment
from harlab.results import RESULT_FILE, Result, file_names

# A module is trained as this model is, but in batches that also suit a small data set, and on the
# windows as they come, as an estimator is.
_TRAINED_AS = "model=hybrid"
_FOR_A_NETWORK = {"batch_size": 64, "patience": 5, "balance": []}
_CHOOSE_AUGMENTATION = {"augment", "recipe", "experiment"}
_SET_BY_THE_DATA = ("dataset", "task", "window")
# The settings that would have no effect on an object that is given as a model.
_NOT_FOR_AN_ESTIMATOR, _NOT_FOR_A_NETWORK = ("model", "features", "trainer"), ("model.network",)


def evaluate(
    models: Mapping[str, Any] | Sequence[Any],
    data: Windows,
    split: str | None = None,
    *,
    seeds: Sequence[int] | None = None,
    overrides: Sequence[str] = (),
    workers: int | None = 1,
    folder: str | PathLike[str] | None = None,
) -> dict[str, Result]:
    """Each model's result on every fold of the protocol `split`, or on those that `seeds` lists.

    A model is a scikit-learn estimator, the name of a file in `conf/model/`, or a PyTorch module;
    or one of these in a tuple with overrides of its own. If any is an object, none gets augmented
    windows unless an override asks for them. Results stay in `folder`, or else until Python exits.
    """
    if not isinstance(data, Windows):
        raise HarlabError("data must come from harlab.load_windows or harlab.Windows")
    if not (models := _by_name(models)):
        raise HarlabError('models takes a name for each model, as in {"cnn": "separable_cnn"}')
    folds = seeds if seeds is None or isinstance(seeds, str) else np.ravel(seeds).tolist()
    shared = as_overrides({"split": split, "seeds": folds}, overrides)
    if all(_is_estimator(model) for model, _ in models.values()):
        _refuse_unused("an estimator", shared, _NOT_FOR_AN_ESTIMATOR)
    shared.insert(0, f"workers={'null' if workers is None else workers}")
    origin, places = data.origin(), _places(folder, list(models))
    augments = all(isinstance(model, str) for model, _ in models.values())
    planned = {name: _plan(name, *each, origin, shared, augments) for name, each in models.items()}
    runs, results = {}, []
    with tempfile.TemporaryDirectory() as scratch, _keeping_the_callers_state():
        origin.window_set.save(windows := Path(scratch, "given"))
        for name, (experiment, given) in planned.items():  # All are checked before any trains.
            prepared = Preparation(experiment, Path(scratch))
            prepared.windows, prepared.sources = windows, origin.sources
            runs[name] = Run.of(experiment, name, prepared, **given)
        for name, run in runs.items():
            results.append(run.write(places[name]))
            if is_fine_tuning(run.experiment):
                results += baseline_results(places[name]).values()
    return {result.name: result for result in results}


def _by_name(models: Any) -> dict[str, tuple[Any, list[str]]]:
    """Each model with its own overrides. One in a list is called by its text, or by its class."""
    if isinstance(models, str):
        models = models.split()
    elif hasattr(models, "fit") or callable(models) or not isinstance(models, Iterable):
        models = [models]
    named: dict[str, tuple[Any, list[str]]] = {}
    for key, each in models.items() if isinstance(models, Mapping) else ((None, m) for m in models):
        model, *more = each if isinstance(each, tuple) and each else [each]
        own = [word for words in more for word in listed(words)]
        title = model if isinstance(model, str) else getattr(model, "__name__", None)
        name = first = " ".join([title or type(model).__name__, *own]) if key is None else str(key)
        count = 1
        while name in named:
            name = f"{first} ({(count := count + 1)})"
        named[name] = model, own
    return named


def _is_estimator(model: Any) -> bool:
    predicts = hasattr(model, "predict") or hasattr(type(model), "predict")  # Some, once fitted.
    return hasattr(model, "fit") and predicts and not isinstance(model, type)


def _refuse_unused(user: str, overrides: list[str], sections: Sequence[str]) -> None:
    for key in keys_of(overrides):
        if any(f"{key}.".startswith(f"{section}.") for section in sections):
            raise HarlabError(f"{key} has no effect on {user}; set up the object itself")


@contextmanager
def _keeping_the_callers_state() -> Iterator[None]:
    threads, python = torch.get_num_threads(), random.getstate()
    numpy = np.random.get_state()
    # Asking an unused GPU for its state would start it, and workers could then not be forked.
    devices = range(torch.cuda.device_count() if torch.cuda.is_initialized() else 0)
    try:
        with torch.random.fork_rng(devices):
            yield
    finally:
        torch.set_num_threads(threads)
        random.setstate(python)
        np.random.set_state(numpy)


def _plan(
    name: str, model: Any, own: list[str], origin: Origin, shared: list[str], augments: bool
) -> tuple[Experiment, dict[str, Any]]:
    """A model's experiment, and the objects that take the place of some of its settings."""
    cut = compose(origin.overrides, settings_folder())
    of_the_data = {"dataset": origin.datasets, "task": cut.task, "window": cut.window}

    def composed(*first: str) -> Experiment:
        changes = [*first, *shared, *own]
        for key in keys_of(changes):
            if key.partition(".")[0] in _SET_BY_THE_DATA:
                raise HarlabError(f"{key} is decided by the data; give it to harlab.load_windows")
        changes = [*origin.overrides, *changes]
        sections = {key.partition(".")[0] for key in keys_of(changes)}
        if not (augments or sections & _CHOOSE_AUGMENTATION):
            changes.append("augment=none")
        experiment = compose(changes, settings_folder())
        return experiment.model_copy(update=of_the_data)

    if isinstance(model, str):
        config, *changes = listed(model) or [""]
        if "model" in keys_of([*changes, *shared, *own]):
            raise HarlabError(f"model= would replace {name}; list that model among the models")
        return composed(f"model={config}", *changes), {}
    if _is_estimator(model):
        _refuse_unused(name, own, _NOT_FOR_AN_ESTIMATOR)
        experiment, given = composed(), {"estimator": model}
        settings: dict[str, Any] = {"_target_": WINDOW_LEARNER, "estimator": f"{name}: {model!r}"}
    elif isinstance(model, torch.nn.Module) or (callable(model) and not hasattr(model, "fit")):
        _refuse_unused(name, own, _NOT_FOR_A_NETWORK)
        # A recipe that sets one of these keeps its own value.
        usual, asked = compose([_TRAINED_AS], settings_folder()).model, composed(_TRAINED_AS).model
        defaults = [
            f"++model.{key}={value}"
            for key, value in _FOR_A_NETWORK.items()
            if asked.get(key) == usual.get(key)
        ]
        experiment, given = composed(_TRAINED_AS, *defaults), {"network": model}
        settings = experiment.model | {"network": {"given": f"{name}: {model!r}"}}
    else:
        raise HarlabError(
            f"{name} must be an estimator object, a config's name or a PyTorch module"
        )
    choices = experiment.choices | {"model": name}
    return experiment.model_copy(update={"model": settings, "choices": choices}), given


def _places(folder: str | PathLike[str] | None, names: list[str]) -> dict[str, Path]:
    if folder is None:
        folder = tempfile.mkdtemp(prefix="harlab-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    folder = Path(folder).expanduser().absolute()
    earlier = [Result.load(file.parent) for file in folder.glob(f"[!.]*/{RESULT_FILE}")]
    stems = file_names(names, {result.folder.name: result.name for result in earlier})
    places = {name: folder / stem for name, stem in stems.items()}
    for place in places.values():
        if place.exists() and not (place / RESULT_FILE).exists():
            raise HarlabError(f"{place} is no result, so it is not replaced; choose another folder")
    return places
