"""Run one stage of `dvc.yaml` as it was planned."""

import gc
import subprocess
import sys
from collections.abc import Callable

from harlab.errors import one_line_errors
from harlab.paths import PIPELINE_FILE, PLAN
from harlab.pipeline.jobs import Job, run
from harlab.pipeline.plans import PLAN_FILE, read_plan
from harlab.pipeline.version import warn_if_outdated

_PLANNER = "harlab.stages.plan"


def main(stage: str, first: Callable[[Job], None] | None = None) -> None:
    with one_line_errors():
        warn_if_outdated()
        # An older workspace may have no stage that plans, or a plan in an older form.
        is_planned = (PLAN / PLAN_FILE).exists() and _PLANNER in PIPELINE_FILE.read_text("utf-8")
        if not is_planned and subprocess.run([sys.executable, "-m", _PLANNER]).returncode:
            sys.exit(1)
        job = Job.model_validate(read_plan(PLAN, "@".join([stage, *sys.argv[1:]])))
        if first:
            first(job)
        run(job)
    gc.freeze()  # Or Python would search every object once more, just to exit.
