from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from harlab.datasets import wisdm
from harlab.datasets.simulated import write_archive
from harlab.datasets.trial import Tally
from harlab.errors import HarlabError
from harlab.evaluation import scores
from harlab.evaluation.metrics import pooled_accuracy
from harlab.pipeline.compose import compose
from harlab.pipeline.targets import build
from harlab.results import Result
from harlab.studies.replication import UNEXPLAINED, Params

pytestmark = pytest.mark.usefixtures("in_workspace")

SMALL = """
tolerance: 2
runs:
  bayes:
    overrides: experiment=design_b model=naive_bayes +model.max_rows=60
    protocols: {random_windows: "seeds=[0]", subject_folds: "seeds=[0,1]"}
  alone:
    overrides: experiment=design_b model=naive_bayes
    protocols: {leave_one_subject_out: "seeds=[0,1]"}
claims:
  - design: B
    result: low
    reported: 5
    run: bayes
    if_higher: Alone it has $alone.
    if_lower: Stale.
    evidence: {alone: {run: alone}}
  - {design: B, result: high, reported: 110, run: bayes, if_higher: Stale.}
  - {design: A, result: main, reported: 5, pipeline_model: naive_bayes}
  - {design: B, result: alone, reported: 5, run: alone}
targets:
  - {result: easy, run: bayes, target: 5}
  - {result: hard, run: bayes, target: 101}
"""


def test_a_study_reports_both_protocols_its_budgets_and_its_evidence(run_study):
    run_study("replication", **yaml.safe_load(SMALL))
    fits = Path("data/studies/replication")
    table = pd.read_csv("reports/replication.csv")
    assert list(table)[:5] == ["design", "result", "reported", "same_protocol", "subject_wise"]
    leaky = Result.load(fits / "bayes/random_windows").predictions(0)
    right = leaky["target"] == leaky["predicted"]
    assert table["same_protocol"][0] == pytest.approx(100 * right.mean(), abs=0.01)
    main = 100 * scores.runs(Result.load(fits / "pipeline/naive_bayes"))["accuracy"].mean()
    assert table["same_protocol"][2] == table["subject_wise"][2] == pytest.approx(main, abs=0.01)
    assert table["protocol"].str.contains("leaky").tolist() == [True, True, False, False]
    assert table["notes"][:2].tolist() == [
        f"Alone it has {table.subject_wise[3]:.1f}.",
        UNEXPLAINED,
    ]
    assert table["cuts"][3] == "2 people, each left out in turn."
    assert "2 of 5 folds. Run with max_rows=60." in table["cuts"][0]
    assert pd.read_csv(Path("reports") / "replication_targets.csv")["met"].tolist() == [True, False]
    page = (Path("reports") / "replication.md").read_text("utf-8")
    assert page.count(" (leaky) |") == 2
    assert "higher on 3 and lower on 1" in page
    assert "simulated" in page
    assert (Path("reports") / "figures/replication.png").stat().st_size > 5000


def test_the_standard_error_is_that_of_the_figure_beside_it():
    random = np.random.default_rng(0)
    windows = np.repeat([10, 1000], 100)
    right = random.binomial(windows, np.r_[random.uniform(0, 1, 100), random.uniform(0.9, 1, 100)])
    draws = random.integers(200, size=(5000, 200))
    drawn = right[draws].sum(1) / windows[draws].sum(1)
    assert pooled_accuracy(right, windows) == pytest.approx((drawn.mean(), drawn.std()), rel=0.05)


def test_rows_as_logged_are_a_twentieth_of_a_second_apart(tmp_path):
    rows = "".join(f"1,Walking,{ms}000000,{ms},0,0;\n" for ms in (40, 80, 200))
    write_archive(tmp_path / "wisdm.tar.gz", {"WISDM_ar_v1.1_raw.txt": rows})
    [trial] = wisdm.read_as_logged(tmp_path / "wisdm.tar.gz", Tally())
    assert trial.time.tolist() == pytest.approx([0, 0.05, 0.1])
    assert (trial.values[:, 0] * 9.80665).tolist() == pytest.approx([40, 80, 200])


def test_a_claim_must_name_a_run(tmp_path):
    (tmp_path / "params.yaml").write_text(
        SMALL.replace("run: bayes, target: 5", "run: x, target: 5")
    )
    with pytest.raises(HarlabError, match="has no run x"):
        Params.load(tmp_path / "params.yaml")


def test_every_experiment_composes(checkout):
    study = Params.load(checkout / "studies/replication/params.yaml")
    assert {claim.design for claim in study.claims} == set("ABCDE")
    compared = (each for each in study.runs.values() if each.subject_wise)
    for run in {each.overrides.split()[0]: each for each in compared}.values():
        experiment = compose(run.overrides.split())
        assert build("model", experiment.model).epochs > 0
        assert experiment.augment["max_degrees"] == 0
