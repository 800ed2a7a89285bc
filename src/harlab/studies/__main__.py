"""Run one stage of `studies/dvc.yaml`, as in `python -m harlab.studies report steps`."""

import sys

from harlab.errors import HarlabError, one_line_errors
from harlab.paths import PIPELINE_FILE, STUDIES
from harlab.stages.entry import require_current_pipeline
from harlab.studies.stages import STAGES

with one_line_errors():
    require_current_pipeline(STUDIES / PIPELINE_FILE)
    if not sys.argv[1:] or sys.argv[1] not in STAGES:
        raise HarlabError(f"studies run from {STUDIES / PIPELINE_FILE}; `harlab init .` adds it")
    STAGES[sys.argv[1]](*sys.argv[2:])
