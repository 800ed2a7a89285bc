"""Train a model that some sets are new to, and fine-tune it and the shipped one on such sets."""

from pydantic import NonNegativeInt, PositiveInt

from harlab.config.compose import compose
from harlab.config.schema import Experiment
from harlab.config.validation import Section
from harlab.jobs.job import Job
from harlab.stages.graph import Preparation, training
from harlab.stages.paths import STUDIES, STUDY_DATA
from harlab.storage import sha256_of
from harlab.studies.planning import report_job
from harlab.training.origin import SHIPPED, weights_file

_DATA = STUDY_DATA / "fine_tuning"
ORIGIN = _DATA / "origin"


class Study(Section):
    """See the study's params.yaml."""

    origin: str
    cases: dict[str, str]
    people: list[PositiveInt]
    seeds: list[NonNegativeInt]

    @classmethod
    def read(cls) -> "Study":
        return cls.load(STUDIES / "fine_tuning/params.yaml")

    def of_origin(self, *overrides: str) -> Experiment:
        return compose([*self.origin.split(), *overrides])


def stages() -> dict[str, Job]:
    study = Study.read()
    origin = training(study.of_origin(), "origin", ORIGIN)
    cases = {name: _case(study, name, origin) for name in study.cases}
    return {
        "origin": origin,
        **{f"case@{name}": job for name, job in cases.items()},
        "report": report_job("fine_tuning", {"cases": cases}),
    }


def _case(study: Study, name: str, origin: Job) -> Job:
    experiment = compose(["experiment=fine_tune", *study.cases[name].split()])
    prepared = Preparation.of(experiment)
    settings = {
        "experiment": experiment.model_dump(mode="json"),
        "people": study.people,
        "seeds": study.seeds,
        "shipped_sha256": sha256_of(weights_file(SHIPPED)),
    }
    return Job(
        stage="harlab.studies.fine_tuning.case",
        output=_DATA / "cases" / name,
        settings=settings,
        inputs={
            "windows": prepared.windows,
            "copies": prepared.copies,
            "known": origin.input("windows"),
        },
    )
