"""Search each model's settings, and train the best of them as the pipeline would."""

from pydantic import PositiveFloat

from harlab.config.compose import compose_for_stage
from harlab.config.spaces import Space
from harlab.config.validation import Section
from harlab.experiments.fits import job_of
from harlab.jobs.job import Job
from harlab.stages.paths import STUDIES
from harlab.studies.planning import report_job

_FOLDER = STUDIES / "search"


class Study(Section):
    """See the study's params.yaml."""

    models: list[str]
    minutes: PositiveFloat


def stages() -> dict[str, Job]:
    study = Study.load(_FOLDER / "params.yaml")
    searches = {model: _search(model, study.minutes) for model in study.models}
    return {
        **{f"search@{model}": job for model, job in searches.items()},
        "report": report_job("search", {"searches": searches}),
    }


def _search(model: str, minutes: float) -> Job:
    experiment = compose_for_stage(f"model={model}")
    settings = {
        "experiment": experiment.model_dump(mode="json"),
        "space": Space.find(experiment).model_dump(),
        "minutes": minutes,
    }
    return Job(
        stage="harlab.studies.search.comparison",
        output=_FOLDER / "counts" / model,
        settings=settings,
        parts={"own": job_of(experiment)},
    )
