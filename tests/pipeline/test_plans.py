"""The plans are complete, and those in Git are current."""

import sys
from datetime import datetime
from pathlib import Path

import pytest
import yaml
from recordings.device_files import CWA_HEADER, cwa_sectors
from watching import traced, unwatched

from harlab.datasets.simulated import simulate
from harlab.evaluation import metrics
from harlab.pipeline.code import Code
from harlab.pipeline.jobs import run
from harlab.stages import plan
from harlab.storage import short_digest
from harlab.studies import runner


@pytest.mark.skipif(sys.version_info >= (3, 12), reason="the plans have 3.11's pinned libraries")
@pytest.mark.parametrize("lock", ["plan.lock", "studies/plan.lock"])
def test_the_committed_plans_are_current(checkout, monkeypatch, lock):
    monkeypatch.chdir(checkout)
    if lock == "plan.lock":
        fingerprints = {name: job.fingerprint() for name, job in plan.stages().items()}
    else:
        fingerprints = runner.fingerprints(runner.chosen())
    expected = {name: {short_digest(each): {}} for name, each in fingerprints.items()}
    assert yaml.safe_load(Path(lock).read_text()) == expected, "run `make plans`"


@pytest.mark.slow
def test_each_stage_is_watched_for_all_that_it_runs(empty_workspace, monkeypatch, watched):
    monkeypatch.chdir(empty_workspace.folder)
    monkeypatch.setenv("HARLAB_MIRROR", str(empty_workspace.mirror))
    for person in range(2):
        sectors = cwa_sectors(
            simulate("walking", 900 + person, 100, 9)[:, :3], datetime(2024, 3, 5)
        )
        Path(f"recordings/p{person}_walking.cwa").write_bytes(CWA_HEADER + sectors)
    reader = {"_target_": "harlab.datasets.folder.read", "pattern": "{person}_{activity}.cwa"}
    own = {"source": {"folder": "recordings"}, "reader": reader}
    Path("recordings/README.md").unlink()
    Path("conf/dataset/own.yaml").write_text(yaml.safe_dump({"own": own}))
    models = ["knn", "upright"]
    empty_workspace.edit("params.yaml", datasets=["wisdm", "own"], seeds=[0], models=models)
    empty_workspace.edit("conf/model/upright.yaml", epochs=1)
    stages = plan.stages()
    for job in stages.values():
        run(job)
    assert set(watched) == {job.function for job in stages.values()}


def test_the_trace_finds_code_and_libraries_that_a_digest_lacks():
    import pandas as pd

    with traced() as ran:
        metrics.kappa(pd.DataFrame({"target": [0, 1], "predicted": [0, 1]}))
    missed = unwatched(Code.of("harlab.evaluation.metrics:accuracy"), *ran)
    assert missed == ({"harlab/evaluation/metrics.py:kappa"}, {"scikit-learn"})
    assert unwatched(Code.of("harlab.evaluation.metrics:kappa"), *ran) == (set(), set())
