"""Run one stage of a study: `python -m harlab.studies STUDY STAGE`."""

import importlib
import sys

from harlab.errors import one_line_errors
from harlab.jobs.plans import planned_job, warn_of_unwatched_code, write_lock, write_plan
from harlab.jobs.run import run
from harlab.stages.paths import PIPELINE_FILE, STUDIES, STUDY_DATA
from harlab.workspace.version import warn_if_outdated

with one_line_errors():
    _, study, stage = sys.argv
    warn_if_outdated()
    if stage == "plan":
        stages = importlib.import_module(f"harlab.studies.{study}.plan").stages()
        pipeline = STUDIES / study / PIPELINE_FILE
        warn_of_unwatched_code(stages, pipeline)
        digests = write_plan(stages, STUDY_DATA / study / "plan", "harlab.studies.__main__")
        write_lock(digests, pipeline)
    else:
        run(planned_job(STUDY_DATA / study / "plan", stage))
