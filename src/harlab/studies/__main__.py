"""Run one stage of `studies/dvc.yaml`: `python -m harlab.studies plan`, or `… fit STUDY`."""

import sys

from harlab.errors import HarlabError, one_line_errors
from harlab.pipeline.version import warn_if_outdated
from harlab.studies import runner

with one_line_errors():
    match sys.argv[1:]:
        case ["plan"]:
            warn_if_outdated()
            runner.plan()
        case [step, study] if step in runner.STEPS:
            runner.STEPS[step](runner.Study.planned(study))
        case _:
            raise HarlabError("all studies now run from studies/dvc.yaml; `harlab init .` adds it")
