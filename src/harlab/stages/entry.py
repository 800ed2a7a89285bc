"""Run one stage of `dvc.yaml` as it was planned."""

import gc
import subprocess
import sys

from harlab.errors import one_line_errors
from harlab.jobs.plans import planned_job
from harlab.jobs.run import run
from harlab.stages.paths import PIPELINE_FILE, PLAN
from harlab.workspace.version import warn_if_outdated

_PLANNER = "harlab.stages.plan"


def main(stage: str) -> None:
    with one_line_errors():
        warn_if_outdated()
        # A workspace's dvc.yaml may be from before there was a stage that plans.
        is_planned = PLAN.exists() and _PLANNER in PIPELINE_FILE.read_text("utf-8")
        if not is_planned and subprocess.run([sys.executable, "-m", _PLANNER]).returncode:
            sys.exit(1)
        run(planned_job(PLAN, "@".join([stage, *sys.argv[1:]])))
    gc.freeze()  # Or Python would search every object once more, just to exit.
