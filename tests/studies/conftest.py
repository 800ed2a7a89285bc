import shutil
from pathlib import Path

import pytest
import yaml

from harlab.studies import stages


@pytest.fixture
def run_study(in_workspace, checkout):
    """Run a study's own stages with these changes to its params.yaml."""
    for folder in ("studies", "reports", "data"):
        shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(
        checkout / "studies", "studies", ignore=shutil.ignore_patterns("predictions", "fits")
    )

    def change(name, **changes):
        if changes:
            file = Path("studies", name, "params.yaml")
            settings = yaml.safe_load(file.read_text()) | changes
            file.write_text(yaml.safe_dump(settings, sort_keys=False))

    def run_all(name, **changes):
        change(name, **changes)
        for stage in (stages.fit, stages.predict, stages.report):
            stage(name)

    run_all.change = change
    return run_all
