"""A job for each run of the study, which holds a training for each of its protocols."""

from harlab.config.compose import compose
from harlab.jobs.job import Job
from harlab.stages.paths import MODELS, STUDIES
from harlab.studies.planning import counting_job, report_job
from harlab.studies.replication.study import Run, Study

PARAMS = STUDIES / "replication/params.yaml"


def stages() -> dict[str, Job]:
    study = Study.load(PARAMS)
    runs = {name: _run_job(name, run) for name, run in study.runs.items()}
    models = {name: MODELS / name for each in study.claims if (name := each.pipeline_model)}
    inputs = {"runs": runs, "models": models}
    report = report_job("replication", inputs, study=study.model_dump(mode="json"))
    return {f"run@{name}": job for name, job in runs.items()} | {"report": report}


def _run_job(name: str, run: Run) -> Job:
    experiments = {
        str(protocol): compose([f"split={protocol}", *run.overrides.split(), *own.split()])
        for protocol, own in run.protocols.items()
    }
    return counting_job("replication", name, experiments)
