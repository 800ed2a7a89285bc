"""The stages of `studies/dvc.yaml`."""

import importlib
from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any

from harlab import __version__
from harlab.datasets.sources import mirrored
from harlab.errors import HarlabError
from harlab.folders import files_under
from harlab.paths import CONF, PARAMS, PIPELINE_FILE, REPORTS, STUDIES
from harlab.pipeline import dependencies, settings
from harlab.pipeline.files import read_yaml
from harlab.pipeline.schema import Experiment, Section
from harlab.pipeline.targets import entries
from harlab.stages.plan import write_settings
from harlab.storage import atomic_folder, short_digest, write_bytes, write_json, write_text
from harlab.studies.results import RESULTS, SHIPPED_RESULTS, stored_results, train_all
from harlab.studies.shared import shipped
from harlab.tracking.store import try_to_log

_ON_THE_SHIPPED_FITS = ("shipped_model", "daily_life", "energy", "smoothing", "steps")
NAMES = (*_ON_THE_SHIPPED_FITS, "sleep", "arena", "transfer", "replication")
# Most studies have no results of their own, and DVC warns of an empty folder.
_LIST_FILE = "results.json"


class Chosen(Section):
    studies: list[str]


def plan() -> None:
    """Write studies/settings.yaml. A study's many configs stand there as a digest each."""
    recipe = _shipped_experiments()
    stamps = {name: short_digest(settings.package(each)) for name, each in recipe.items()}
    configs = [read_yaml(file) for file in sorted((CONF / "dataset").glob("*.yaml"))]
    archives = short_digest(
        [mirrored(str(value)) for key, value in entries(configs) if key == "file"]
    )
    stages: dict[str, Any] = {
        "train": _digests(recipe),
        "restore": _digests(recipe) | {"stamps": stamps},
    }
    for study in _chosen():
        file = STUDIES / study / PARAMS
        params = {"params": read_yaml(file) if file.exists() else {}}
        stages[f"fit@{study}"] = _digests(_own_experiments(study))
        stages[f"predict@{study}"] = params | {"mirrored": archives}
        stages[f"report@{study}"] = params
    write_settings(stages, STUDIES / PIPELINE_FILE)


def train() -> None:
    """Train the shipped recipe, and keep its weights alone."""
    if experiments := _shipped_experiments():
        with TemporaryDirectory() as scratch, atomic_folder(shipped.WEIGHTS) as folder:
            train_all("shipped_model", experiments, Path(scratch))
            shipped.keep_weights(experiments, Path(scratch), folder)
    shipped.WEIGHTS.mkdir(parents=True, exist_ok=True)


def restore() -> None:
    with atomic_folder(SHIPPED_RESULTS) as folder:
        for name, experiment in (experiments := _shipped_experiments()).items():
            shipped.restore(name, experiment, folder / name)
        write_json(folder / _LIST_FILE, {"results": list(experiments)})
    _log(SHIPPED_RESULTS)


def fit(study: str) -> None:
    with atomic_folder(RESULTS / study) as folder:
        train_all(study, experiments := _own_experiments(study), folder)
        write_json(folder / _LIST_FILE, {"results": list(experiments)})
    _log(RESULTS / study)


def predict(study: str) -> None:
    with atomic_folder(STUDIES / study / "predictions") as folder:
        _module(study).predict(folder)


def report(study: str) -> None:
    """Write the study's files into `reports/`, and a page that says which release made them."""
    with TemporaryDirectory() as scratch:
        _module(study).report(Path(scratch), STUDIES / study / "predictions")
        files = {file.relative_to(scratch).as_posix(): file for file in files_under(Path(scratch))}
        for name, file in files.items():
            write_bytes(REPORTS / name, file.read_bytes())
    write_text(REPORTS / "studies" / f"{study}.md", page(study, __version__, sorted(files)))


def page(study: str, release: str, files: list[str]) -> str:
    question = str(_module(study).__doc__).splitlines()[0]
    links = "".join(f"- [`{name}`](../{name})\n" for name in files)
    return (
        f"# The study `{study}`\n\n{question}\n\nharlab {release} made these files. "
        f"[The manual](../../docs/pipeline.md#studies) says how to make them again.\n\n{links}"
    )


STAGES: dict[str, Callable[..., None]] = {
    stage.__name__: stage for stage in (plan, train, restore, fit, predict, report)
}


def _chosen() -> list[str]:
    return Chosen.load(STUDIES / PARAMS).studies


def _module(study: str) -> ModuleType:
    if study not in NAMES:
        raise HarlabError(f"there is no study {study}; choose from {', '.join(NAMES)}")
    return importlib.import_module(f"{__package__}.{study}")


def _own_experiments(study: str) -> dict[str, Experiment]:
    return getattr(_module(study), "experiments", dict)()


def _shipped_experiments() -> dict[str, Experiment]:
    """None, if no chosen study scores them."""
    return shipped.Params.read().experiments() if {*_chosen()} & {*_ON_THE_SHIPPED_FITS} else {}


def _digests(experiments: Mapping[str, Experiment]) -> dict[str, Any]:
    def digest(experiment: Experiment) -> str:
        stages = [*settings.preparation(experiment).values(), settings.train(experiment)]
        return short_digest(stages, [dependencies.outside_of(each) for each in stages])

    return {"experiments": {name: digest(each) for name, each in experiments.items()}}


def _log(folder: Path) -> None:
    for result, destination in stored_results(folder):
        try_to_log(result, destination)
