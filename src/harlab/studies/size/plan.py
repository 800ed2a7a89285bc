"""Every model here is trained without the same data sets, and scored on those and on PDIoT."""

from typing import Annotated

from pydantic import Field

from harlab.config.compose import compose
from harlab.config.validation import Section
from harlab.jobs.job import Job
from harlab.stages.graph import Preparation, training
from harlab.stages.paths import STUDIES, STUDY_DATA
from harlab.studies.fine_tuning import plan as fine_tuning
from harlab.studies.planning import PDIOT, report_job, windows_of

_DATA = STUDY_DATA / "size"
_OF_A_NETWORK = ("network", "frame", "optimizer", "clip_norm")


class Study(Section):
    """See the study's params.yaml."""

    kept_filters: list[Annotated[int, Field(gt=0, lt=100)]]
    after_pruning: str
    networks: list[str]
    every_network: str


def stages() -> dict[str, Job]:
    study, origin = Study.load(STUDIES / "size/params.yaml"), fine_tuning.Study.read()
    pruned = {str(kept): _pruned(study, origin, kept) for kept in study.kept_filters}
    networks = {name: _with_network(study, origin, name) for name in study.networks}
    inputs = {
        "origin": fine_tuning.ORIGIN,
        "pruned": pruned,
        "networks": networks,
        "windows": Preparation.of(origin.of_origin()).windows,
        "pdiot": {name: windows_of(f"dataset=[{name}]") for name in PDIOT},
    }
    folds = compose([f"experiment={origin.of_origin().choices['experiment']}"]).split
    return {
        **{f"pruned@{name}": job for name, job in pruned.items()},
        **{f"network@{name}": job for name, job in networks.items()},
        "report": report_job("size", inputs, folds=folds),
    }


def _pruned(study: Study, origin: fine_tuning.Study, kept: int) -> Job:
    experiment = origin.of_origin(*study.after_pruning.split())
    return Job(
        stage="harlab.studies.size.pruning",
        output=_DATA / "pruned" / str(kept),
        settings={"experiment": experiment.model_dump(mode="json"), "share": kept / 100},
        inputs={"origin": fine_tuning.ORIGIN},
    )


def _with_network(study: Study, origin: fine_tuning.Study, name: str) -> Job:
    recipe, other = origin.of_origin(*study.every_network.split()), compose([f"model={name}"]).model
    model = recipe.model | {key: other[key] for key in _OF_A_NETWORK if key in other}
    return training(recipe.model_copy(update={"model": model}), name, _DATA / "networks" / name)
