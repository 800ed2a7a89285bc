"""One experiment outside `dvc repro`, from its config to its result folder."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

from harlab.conventions import TEST
from harlab.experiments import cache
from harlab.experiments.preparation import Preparation
from harlab.export.leaks import without_seen
from harlab.export.seen import seen_windows
from harlab.folders import content_digest
from harlab.pipeline import settings
from harlab.pipeline.fine_tuning import baselines_of, seen_before
from harlab.pipeline.fits import Training, reads_windows
from harlab.pipeline.git import WorkingTree
from harlab.pipeline.schema import Experiment
from harlab.results import RESULT_FILE, Result
from harlab.stages import package
from harlab.storage import atomic_folder, read_json, short_digest, write_json
from harlab.windows.splits import Splits
from harlab.windows.window_set import WindowSet

# In a result's folder: a digest of the settings, data, code and libraries that made it.
_FINGERPRINT_FILE = "fingerprint.json"


def training_of(experiment: Experiment, name: str, data: Preparation, **given: Any) -> Training:
    """The objects that are `given` take the place of settings of the model."""
    own = settings.train(experiment)
    features = None if reads_windows(own["model"]) else data.features
    return Training(name, own, data.windows, data.splits, data.copies, features, given)


@dataclass(frozen=True)
class Run:
    """An experiment whose data is prepared and whose model is checked, ready to be trained."""

    experiment: Experiment
    data: Preparation
    training: Training

    @classmethod
    def of(cls, experiment: Experiment, name: str, data: Preparation, **given: Any) -> Self:
        """Its test people are new to the model, if there are any such."""
        return cls._on(_splits_of_new_people(experiment, name, data), experiment, name, data, given)

    @classmethod
    def _on(
        cls,
        splits: Path,
        experiment: Experiment,
        name: str,
        data: Preparation,
        given: dict[str, Any],
    ) -> Self:
        training = replace(training_of(experiment, name, data, **given), splits=splits)
        training.check()
        return cls(experiment, data, training)

    def write(
        self,
        folder: Path,
        tree: WorkingTree | None = None,
        isolated: bool = False,
        weights: Callable[[int], Path] | None = None,
        fingerprint: str | None = None,
    ) -> Result:
        """Train, and write the result. A fine-tuned model's baselines are written beside it.

        `tree` is the workspace as it was at launch. `Training.write_fits` takes the next two.
        """
        data, name, tree = self.data, self.training.name, tree or WorkingTree.now()
        # The model's own result comes last, as it marks the experiment as finished.
        for baseline, each in baselines_of(self.experiment).items():
            place = folder.with_name(f"{folder.name}.{baseline}")
            on_same_people = Run._on(self.training.splits, each, f"{name}: {baseline}", data, {})
            on_same_people.write(place, tree, isolated)
        record = settings.package(self.experiment)
        config = self.training.settings | record["config"]
        with atomic_folder(folder) as scratch, TemporaryDirectory(dir=scratch) as fits:
            self.training.write_fits(Path(fits), self.experiment.workers, isolated, weights)
            inputs = Path(fits), data.windows, self.training.splits, data.sources
            package.build(scratch, *inputs, name, tree, config, record["datasets"])
            if fingerprint:
                write_json(scratch / _FINGERPRINT_FILE, {"digest": fingerprint})
        return Result.load(folder)


def run_experiment(
    experiment: Experiment,
    folder: Path,
    name: str,
    tree: WorkingTree | None = None,
    isolated: bool = False,
) -> Result:
    fingerprint = _fingerprint(experiment)  # First, so that an edit meanwhile shows as a change.
    run = Run.of(experiment, name, Preparation(experiment))
    return run.write(folder, tree, isolated, fingerprint=fingerprint)


def has_fingerprint(folder: Path) -> bool:
    """A result of an earlier release has none."""
    return (folder / _FINGERPRINT_FILE).exists()


def is_current(experiment: Experiment, folder: Path) -> bool:
    """Whether the folder has the experiment's result, from today's data, code and libraries."""
    file = folder / _FINGERPRINT_FILE
    return has_fingerprint(folder) and read_json(file)["digest"] == _fingerprint(experiment)


def baseline_results(folder: Path) -> dict[str, Result]:
    files = sorted(folder.parent.glob(f"{folder.name}.*/{RESULT_FILE}"), reverse=True)
    return {file.parent.suffix[1:]: Result.load(file.parent) for file in files}


def _splits_of_new_people(experiment: Experiment, name: str, data: Preparation) -> Path:
    """Splits with no test person whom the model has seen, if that leaves anyone to test."""
    if not (seen := seen_before(settings.train(experiment)["model"], experiment.choices["model"])):
        return data.splits
    windows, shared = WindowSet.load(data.windows), Splits.load(data.splits)
    is_seen = seen_windows(seen, windows, data.sources)
    if (splits := without_seen(shared, is_seen, experiment.seeds == "all")) is None:
        return data.splits
    people = windows.index["person"]
    new, wanted = (people[(each.roles == TEST).any(axis=1)].nunique() for each in (splits, shared))
    print(
        f"{name}: only {new} of the {wanted} test people are scored, "
        "as its search or its pretrained model has seen the others.",
        flush=True,
    )
    key = short_digest(content_digest(data.splits), sorted(set(people[is_seen])))
    return cache.ensure(data.cache / "split" / key, splits.save)


def _fingerprint(experiment: Experiment) -> str:
    return short_digest(settings.fingerprint(experiment))
