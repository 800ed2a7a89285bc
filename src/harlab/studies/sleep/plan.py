"""The shipped model and the sleep rules, on nights in a laboratory and on days."""

from harlab.config.compose import compose_for_stage
from harlab.inference.model import SHIPPED_MODEL
from harlab.jobs.job import Job
from harlab.stages.graph import Preparation
from harlab.storage import sha256_of
from harlab.studies.placements.plan import Study
from harlab.studies.planning import report_job


def stages() -> dict[str, Job]:
    study, nights = (
        Study.read(),
        Preparation.of(compose_for_stage("dataset=[ichi14]")).raw["ichi14"],
    )
    raw, datasets = study.days()
    settings = {
        "archive": nights.settings["source"]["file"],
        "datasets": datasets,
        "task": study.experiment().settings("task")["task"],
        "model_sha256": sha256_of(SHIPPED_MODEL),
    }
    return {"report": report_job("sleep", {"nights": nights, "raw": raw}, **settings)}
