"""Count steps with the placements study's models, each on people whom it never saw."""

from harlab.jobs.job import Job
from harlab.stages.graph import Preparation
from harlab.studies.placements.plan import SUBJECT_WISE, Study
from harlab.studies.planning import report_job


def stages() -> dict[str, Job]:
    study = Study.read()
    prepared, (raw, datasets) = Preparation.of(study.experiment()), study.days()
    walks, wrists = prepared.raw["oxford"], prepared.resampled["wisdm2019"]
    inputs = {"trained": SUBJECT_WISE, "walks": walks, "wrists": wrists, "raw": raw}
    archive = walks.settings["source"]["file"]
    return {"report": report_job("steps", inputs, archive=archive, datasets=datasets)}
