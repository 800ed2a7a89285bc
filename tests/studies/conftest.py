import shutil
from pathlib import Path

import pytest
import yaml

from harlab.studies import runner


@pytest.fixture
def run_study(in_workspace, checkout, watched):
    """Run a study's stages with these changes to its params.yaml, and watch what they run."""
    for folder in ("studies", "reports"):
        shutil.rmtree(folder, ignore_errors=True)
    skip = shutil.ignore_patterns("predictions", "fits", "data.json", "*.lock")
    shutil.copytree(checkout / "studies", "studies", ignore=skip)

    def change(name, **changes):
        if changes:
            file = Path("studies", name, "params.yaml")
            settings = yaml.safe_load(file.read_text()) | changes
            file.write_text(yaml.safe_dump(settings, sort_keys=False))

    def run_all(name, **changes):
        change(name, **changes)
        Path("studies/params.yaml").write_text(f"studies: [{name}]")
        runner.plan()
        for step in runner.STEPS.values():
            step(study := runner.Study.planned(name))
        assert {f"harlab.studies.{name}:{step}" for step in ("predict", "report")} <= set(watched)
        return study

    run_all.change = change
    return run_all
