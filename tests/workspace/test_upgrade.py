"""All that each release stored opens with today's code."""

import numpy as np
import pandas as pd
import pytest
import torch
from workspaces import RELEASES, Workspace

from harlab.cohorts.days import Store
from harlab.cohorts.people import find_participants
from harlab.pipeline import targets
from harlab.pipeline.compose import compose
from harlab.pipeline.schema import read_yaml
from harlab.conventions import CHANNELS
from harlab.evaluation import scores
from harlab.export.parity import check_parity
from harlab.inference import Model
from harlab.pipeline.plans import planned_job
from harlab.results import Result
from harlab.windows.window_set import Problem, WindowSet

PROBLEM = Problem("met", ["sedentary", "light", "moderate", "vigorous"], [*CHANNELS], 50, 150, 75)


def test_its_results_windows_and_models_open(released, release):
    windows = WindowSet.load(released / "data/windows")
    placement = "unknown" if release == RELEASES[0] else "front_pocket"
    assert set(windows.index["placement"]) == {placement}
    files = [*released.folder.glob("data/models/*/result.json")]
    files += released.folder.glob("sweeps/*/*/result.json")
    results = [Result.load(file.parent) for file in files]
    assert sorted(each.name for each in results) == ["hybrid", "naive_bayes", "upright"]
    for result in results:
        assert check_parity(Model(result.model_file), result, windows.values, 7).passed
    reported = pd.read_csv(released / "reports/runs.csv")["accuracy"]
    assert scores.breakdowns(results[:1])["runs"]["accuracy"][0] == pytest.approx(reported[0], 1e-5)
    assert Model(released / "data/export/model.onnx").info.max_gap_seconds == 1


def test_its_store_opens_with_nothing_to_add(released):
    before = {run.info.run_id for run in released.runs()}
    assert "all 3 results" in released.run("harlab", "track")
    assert sorted(run.data.tags["former_id"] for run in released.runs()) == sorted(before)
    assert len(before) == 6


def test_its_configs_give_the_same_predictions_with_no_mirror_at_hand(released):
    (old,) = released.folder.glob("sweeps/*")
    sweep = ["model=hybrid,upright", "model.epochs=2", "model.batch_size=32"]
    released.run("harlab", "train", "-m", *sweep, env={"HARLAB_MIRROR": "nowhere"})
    (new,) = set(released.folder.glob("sweeps/*")) - {old}
    for job in "01":
        before, after = (Result.load(each / job).predictions(0) for each in (old, new))
        np.testing.assert_array_equal(after.filter(like="p_"), before.filter(like="p_"))


def test_its_pipeline_runs_as_it_is_and_after_init(released, release):
    assert released.repro() == []
    released.edit("conf/model/naive_bayes.yaml", standardise=False)
    ran = released.repro("evaluate")
    if release == RELEASES[0]:
        assert ran == ["train@naive_bayes", "evaluate"]
    else:  # Its plans name the code, which has changed since.
        assert (ran[0], *ran[-2:]) == ("plan", "train@naive_bayes", "evaluate")
    study = released / "studies/smoothing/dvc.yaml"
    edited = study.read_text() + "# Mine.\n"
    study.write_text(edited)
    (released / "reports/counts/replication/mine").mkdir(parents=True)
    released.run("harlab", "init", ".")
    assert (released / "studies/replication/counts/mine").exists() == (release != RELEASES[0])
    assert study.read_text() == edited
    assert list(released.folder.rglob("dvc.yaml.new")) == [study.with_name("dvc.yaml.new")]
    study.with_name("dvc.yaml.new").replace(study)
    assert released.repro()[0] == "plan"
    assert released.repro() == []
    assert released.repro("studies/transfer/dvc.yaml:plan") == ["studies/transfer/dvc.yaml:plan"]
    assert Result.load(released / "data/models/naive_bayes").config["model"]["standardise"] is False


def test_its_upright_is_todays(released, in_workspace, monkeypatch):
    def learner(*overrides):
        model = targets.build("model", compose(["model=upright", *overrides]).model)
        torch.manual_seed(0)
        return model.build(PROBLEM).loss(torch.randn(8, 150, 6), torch.arange(8) % 4)

    old_keys = ["model.network.headings=false", "model.network.strangers.pace=1"]
    todays = [learner(), learner(*old_keys)]
    monkeypatch.chdir(released.folder)
    assert [learner(), learner(*old_keys)] == todays
    assert todays[0] != todays[1]
    # The target itself, for a program that reads the file without harlab.
    network = targets.build("model", read_yaml(released / "conf/model/upright.yaml")).network
    torch.manual_seed(0)
    assert network(PROBLEM).loss(torch.randn(8, 150, 6), torch.arange(8) % 4) == todays[0]


def test_its_study_still_finds_its_counts_before_init(tmp_path, code_of, small_mirror):
    old = Workspace(tmp_path, small_mirror)
    old.run("harlab", "init", ".", env=code_of(RELEASES[1]))
    old.edit("studies/recipes/params.yaml", networks={"hybrid": ""}, variants={}, restarted=[])
    old.run("python", "-m", "harlab.studies", "recipes", "plan")
    job = planned_job(old / "data/studies/recipes/plan", "network@hybrid")
    assert job.output.as_posix() == "reports/counts/recipes/networks/hybrid"


@pytest.mark.parametrize("made_by", RELEASES[1:])
def test_its_cohort_cache_gives_the_same_table(made_by, code_of, tmp_path, model, motion):
    folder = Workspace(tmp_path, tmp_path)
    (folder / "people").mkdir()
    time, values = motion((1, 120), (0, 60))
    rows = np.column_stack([1_709_683_140 + time, values])  # Over midnight.
    header = {"header": "time,x (g),y (g),z (g)", "comments": ""}
    np.savetxt(folder / "people/p1.csv", rows, "%.4f", ",", **header)
    command = ["harlab", "cohort", "people", "--model", str(model.path)]
    folder.run(*command, env=code_of(made_by))
    before = pd.read_csv(folder / "cohort.csv")
    (person,) = find_participants(folder / "people")
    stored = Store(folder / "cohort.cache").read(person).totals
    assert [round(each.steps) for each in stored.values()] == before["steps"].tolist()
    folder.run(*command)
    columns = before.columns.drop("format_version", errors="ignore")
    pd.testing.assert_frame_equal(pd.read_csv(folder / "cohort.csv")[columns], before[columns])
    assert len(before) == 2
