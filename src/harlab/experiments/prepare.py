"""Build what an experiment needs in the cache, each part named by all that it depends on."""

import os
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from types import ModuleType

from harlab import cache
from harlab.config.schema import Experiment
from harlab.config.targets import own_code_digests
from harlab.datasets.download import MIRROR_VARIABLE
from harlab.datasets.sources import Archive, Folder
from harlab.errors import HarlabError
from harlab.stages import augment, download, features, resample, split, window
from harlab.stages.paths import SOURCE_FILE, Paths, pipeline_paths
from harlab.storage import read_json, sha256_of, short_digest


def prepare(experiment: Experiment, with_features: bool = False) -> Paths:
    paths = Paths({}, {})

    def cached(stage: ModuleType, code: list[str], inputs: object, *arguments: str) -> Path:
        name = stage.__name__.rpartition(".")[2]
        key = short_digest(inputs, cache.code_digest(f"stages/{name}.py", *code))
        return cache.ensure(
            cache.CACHE / name / key, lambda to: stage.build(experiment, paths, to, *arguments)
        )

    def settings(*sections: str) -> object:
        chosen = experiment.settings(*sections)
        # The order of a task's classes matters, and a digest ignores the order of keys.
        return chosen, list(experiment.task.classes), own_code_digests(chosen)

    grid = experiment.window.rate, experiment.window.max_gap
    for name, dataset in experiment.dataset.items():
        paths.raw[name] = _raw(experiment, paths, name)
        own = dataset.source.digest() if isinstance(dataset.source, Folder) else None
        spec = dataset.model_dump(mode="json")
        inputs = name, spec, own_code_digests(spec), grid, read_json(paths.raw[name] / SOURCE_FILE)
        code = ["signals", "datasets", *(["recordings"] if own else [])]
        paths.resampled[name] = cached(resample, code, [inputs, own], name)
    inputs_of_windows = list(paths.resampled.items()), settings("task", "window")
    paths = replace(paths, windows=cached(window, ["signals", "windows"], inputs_of_windows))
    splits = cached(split, ["windows"], [paths.windows, settings("split", "seeds")])
    copies = cached(augment, ["augment"], [paths.windows, settings("augment")])
    paths = replace(paths, splits=splits, copies=copies)
    if with_features:
        paths = replace(
            paths, features=cached(features, ["features"], [copies, settings("features")])
        )
    return paths


def _raw(experiment: Experiment, paths: Paths, name: str) -> Path:
    source = experiment.dataset[name].source
    fetched = pipeline_paths([name]).raw[name]
    if isinstance(source, Archive) and _holds(fetched, source):
        return fetched
    key = short_digest(asdict(source), os.environ.get(MIRROR_VARIABLE))
    build = partial(download.build, experiment, paths, name=name)
    return cache.ensure(cache.CACHE / "download" / key, build)


def _holds(folder: Path, archive: Archive) -> bool:
    """Whether the pipeline has already fetched this very archive, and it is unharmed."""
    try:
        receipt = read_json(folder / SOURCE_FILE)
        same = receipt.get("archive") == asdict(archive)
        return same and receipt["sha256"] == sha256_of(folder / archive.file)
    except (HarlabError, OSError):
        return False
