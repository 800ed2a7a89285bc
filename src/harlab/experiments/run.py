"""One experiment outside `dvc repro`, from its config to its result folder."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from harlab.experiments.preparation import Preparation
from harlab.pipeline import settings
from harlab.pipeline.fine_tuning import baselines_of
from harlab.pipeline.fits import Training, reads_windows
from harlab.pipeline.git import WorkingTree
from harlab.pipeline.schema import Experiment
from harlab.results import RESULT_FILE, Result
from harlab.stages import package
from harlab.storage import atomic_folder, read_json, short_digest, write_json

# In a result's folder: a digest of the settings, data, code and libraries that made it.
_FINGERPRINT_FILE = "fingerprint.json"


def training_of(experiment: Experiment, name: str, data: Preparation, **given: Any) -> Training:
    """The objects that are `given` take the place of settings of the model."""
    own = settings.train(experiment)
    features = None if reads_windows(own["model"]) else data.features
    return Training(name, own, data.windows, data.splits, data.copies, features, given)


def run_experiment(
    experiment: Experiment,
    folder: Path,
    name: str,
    *,
    data: Preparation | None = None,
    given: dict[str, Any] | None = None,
    tree: WorkingTree | None = None,
    isolated: bool = False,
    weights: Callable[[int], Path] | None = None,
) -> Result:
    """Train, and write the result. A fine-tuned model's baselines are written beside it.

    `tree` is the workspace as it was at launch. `Training.write_fits` takes the last two.
    """
    # Windows that come prepared have no files to tell a change by.
    fingerprint = None if data else _fingerprint(experiment)
    prepared, launched = data or Preparation(experiment), tree or WorkingTree.now()

    def write(each: Experiment, place: Path, title: str) -> None:
        training = training_of(each, title, prepared, **given or {})
        record = settings.package(each)
        record["config"] = training.settings | record["config"]
        inputs = prepared.windows, prepared.splits, prepared.resampled
        with atomic_folder(place) as scratch, TemporaryDirectory(dir=scratch) as fits:
            training.write_fits(Path(fits), each.workers, isolated, weights)
            package.build(scratch, Path(fits), *inputs, title, launched, **record)
            write_json(scratch / _FINGERPRINT_FILE, {"digest": fingerprint})

    # The model's own result comes last, as it marks the experiment as finished.
    for baseline, each in baselines_of(experiment).items():
        write(each, folder.with_name(f"{folder.name}.{baseline}"), f"{name}: {baseline}")
    write(experiment, folder, name)
    return Result.load(folder)


def is_current(experiment: Experiment, folder: Path) -> bool:
    """Whether the folder has the experiment's result, from today's data, code and libraries."""
    file = folder / _FINGERPRINT_FILE
    return file.exists() and read_json(file)["digest"] == _fingerprint(experiment)


def baseline_results(folder: Path) -> dict[str, Result]:
    files = sorted(folder.parent.glob(f"{folder.name}.*/{RESULT_FILE}"), reverse=True)
    return {file.parent.suffix[1:]: Result.load(file.parent) for file in files}


def _fingerprint(experiment: Experiment) -> str:
    return short_digest(settings.fingerprint(experiment))
