"""Jobs that several studies plan."""

from pathlib import Path
from typing import Any

from harlab.config.compose import compose_for_stage
from harlab.config.schema import Experiment
from harlab.jobs.job import Job
from harlab.stages.graph import Preparation, training
from harlab.stages.paths import PIPELINE_FILE, REPORTS, STUDIES, STUDY_DATA
from harlab.workspace.upgrade import counts_folder

PDIOT = ("pdiot_thingy", "pdiot_respeck")


def windows_of(*overrides: str) -> Job:
    return Preparation.of(compose_for_stage(*overrides)).windows


def condition_windows(*overrides: str) -> dict[str, Job]:
    """What `harlab.studies.conditions.Conditions` loads."""
    removed = "dataset.motionsense.reader.with_gravity=false"
    return {
        "phones": windows_of(*overrides),
        "gravity_free": windows_of("dataset=[motionsense]", removed),
        **{name: windows_of(f"dataset=[{name}]") for name in PDIOT},
    }


def counting_job(study: str, place: str, experiments: dict[str, Experiment]) -> Job:
    """Its counts go to the study's folder `counts`, and the results themselves stay out of Git."""
    trainings = {
        name: training(each, f"{Path(place).name} {name}", STUDY_DATA / study / place / name)
        for name, each in experiments.items()
    }
    output = counts_folder(STUDIES / study / PIPELINE_FILE) / place
    return Job(stage="harlab.studies.counting", output=output, parts={"trainings": trainings})


def report_job(study: str, inputs: dict[str, Any], /, **settings: Any) -> Job:
    stage = f"harlab.studies.{study}.report"
    return Job(stage=stage, output=REPORTS, owns_folder=False, settings=settings, inputs=inputs)
