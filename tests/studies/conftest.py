import importlib
from pathlib import Path

import pytest

from harlab.pipeline.plans import planned_job, write_plan
from harlab.pipeline.jobs import run


@pytest.fixture
def run_study(in_workspace, tmp_path):
    """Plan a study with this params.yaml, and run its stages. The reports go to `tmp_path`."""

    def run_all(name, params):
        Path("studies", name).mkdir(parents=True, exist_ok=True)
        Path("studies", name, "params.yaml").write_text(params)
        stages = importlib.import_module(f"harlab.studies.{name}.plan").stages()
        write_plan(stages, tmp_path / "plan", "harlab.studies.__main__")
        for stage, job in stages.items():
            run(planned_job(tmp_path / "plan", stage), None if job.owns_folder else tmp_path)
        return stages

    return run_all
