"""All that each release stored opens with today's code."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import torch
from workspaces import RELEASES, Workspace

from harlab.analysis.cohort.cache import Cache
from harlab.analysis.cohort.participants import find_participants
from harlab.conventions import CHANNELS
from harlab.errors import HarlabError
from harlab.evaluation import scores
from harlab.export.parity import check_parity
from harlab.inference import Model
from harlab.pipeline import targets
from harlab.pipeline.compose import compose
from harlab.pipeline.fine_tuning import weights_file
from harlab.pipeline.jobs import run
from harlab.pipeline.networks import load_network
from harlab.pipeline.schema import read_yaml
from harlab.results import SEARCH_FILE, Result, SearchResult
from harlab.studies.runner import NAMES, Study
from harlab.studies.shared.counts import load_counts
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
    study.write_text(edited := study.read_text() + "# Mine.\n")
    released.run("harlab", "init", ".")
    assert list(released.folder.rglob("dvc.yaml.*")) == [study.with_name("dvc.yaml.old")]
    assert study.with_name("dvc.yaml.old").read_text() == edited
    assert list(released.folder.glob("studies/**/dvc.yaml")) == [released / "studies/dvc.yaml"]
    printed = released.run("dvc", "repro")
    assert "Running stage 'package@naive_bayes'" in printed
    # The first release's stages left its own windows in place, and today's hold more columns.
    assert ("training seed" in printed) == (release == RELEASES[0])
    assert released.repro() == []
    assert Result.load(released / "data/models/naive_bayes").config["model"]["standardise"] is False


def test_an_edited_pipeline_is_kept_and_still_runs(released, release):
    pipeline = released / "dvc.yaml"
    pipeline.write_text(edited := pipeline.read_text() + "# Mine.\n")
    released.run("harlab", "init", ".")
    assert pipeline.read_text() == edited
    assert "stages.package" in (released / "dvc.yaml.new").read_text()
    released.edit("conf/task/met.yaml", met_values=dict.fromkeys(PROBLEM.classes, 2))
    released.repro("export")
    assert Model(released / "data/export/model.onnx").info.met_values["light"] == 2


def test_its_upright_is_todays(released, release, in_workspace, monkeypatch):
    def learner(*overrides):
        model = targets.build("model", compose(["model=upright", *overrides]).model)
        torch.manual_seed(0)
        return model.build(PROBLEM).loss(torch.randn(8, 150, 6), torch.arange(8) % 4)

    old_keys = ["model.network.headings=false", "model.network.strangers.pace=1"]
    todays = [learner(), learner(*old_keys)]
    monkeypatch.chdir(released.folder)
    assert [learner(), learner(*old_keys)] == todays
    assert todays[0] != todays[1]
    if release == RELEASES[2]:  # It has today's form.
        return
    # The target itself, for a program that reads the file without harlab.
    network = targets.build("model", read_yaml(released / "conf/model/upright.yaml")).network
    torch.manual_seed(0)
    assert network(PROBLEM).loss(torch.randn(8, 150, 6), torch.arange(8) % 4) == todays[0]


@pytest.mark.parametrize("release", RELEASES[2:], indirect=True)
def test_its_search_and_its_weights_open(released, release, code_of):
    (result,) = map(Result.load, released.folder.glob("sweeps/*/0"))
    windows = WindowSet.load(released / "data/windows").values[:8]
    answers = load_network(weights_file(str(result.model_file)))(torch.tensor(windows)).softmax(1)
    expected = Model(result.model_file).predict(windows)
    np.testing.assert_allclose(answers.detach(), expected, atol=1e-4)

    search = ["harlab", "search", "model=naive_bayes", "--trials", "2"]
    released.run(*search, env=code_of(release))
    (file,) = released.folder.glob(f"sweeps/*/{SEARCH_FILE}")
    assert len(SearchResult.load(file.parent).tried) >= 2
    assert "all 4 results" in released.run("harlab", "track")


def test_its_studies_come_along_with_the_users_settings_and_counts(
    tmp_path, code_of, checkout, monkeypatch
):
    old, env = Workspace(tmp_path, tmp_path), code_of(RELEASES[2])
    code = Path(env["PYTHONPATH"].split(":")[0]).parent
    old.run("harlab", "init", ".", env=env)
    old.edit(
        "studies/placements/params.yaml", left_out=["paal"], variants={"mine": "model.epochs=2"}
    )
    for study in ("recipes", "search"):
        shutil.copytree(code / f"studies/{study}/counts", old / f"studies/{study}/counts")
    errors = old.run("python", "-m", "harlab.studies", "recipes", "plan", fails=True)
    assert "`harlab init .`" in errors

    for _ in range(2):
        old.run("harlab", "init", ".")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(HarlabError, match="energy needs slade and swimming, which `experiment="):
        Study.of("energy")
    studies = {name: Study.of(name) for name in set(NAMES) - {"energy"}}
    assert studies["shipped_model"].fits["left_out"].input("splits").settings["seeds"] == [10]
    assert studies["ablation"].fits["shipped_model/mine"].settings["config"]["model"]["epochs"] == 2
    assert len(studies["ablation"].fits) == 11
    assert not [*Path("studies").rglob("about.json"), *Path("studies").glob("placements")]
    assert len(load_counts(Path("studies/recipes/predictions"))) == 44
    for name in ("recipes", "search"):
        for file in run(studies[name].report_job(), tmp_path / name).iterdir():
            assert file.read_text() == (code / "reports" / file.name).read_text()

    for name in ("daily_life", "everyday", "ichi14"):  # As the changelog says.
        for file in Path("conf").glob(f"*/{name}.yaml"):
            file.unlink()
    old.run("harlab", "init", ".")
    assert "slade" in Study.of("energy").inputs["measured"].model_dump_json()


def test_counts_of_the_release_before_come_along_too(tmp_path, code_of):
    old, env = Workspace(tmp_path, tmp_path), code_of(RELEASES[1])
    old.run("harlab", "init", ".", env=env)
    counts = Path(env["PYTHONPATH"].split(":")[0]).parent / "reports/counts/replication/d"
    shutil.copytree(counts, old / "reports/counts/replication/d")
    old.run("harlab", "init", ".")
    moved = load_counts(old / "studies/replication/predictions")["d/subject_folds"]
    before = pd.read_csv(counts / "subject_folds/labels.csv")
    assert moved.labels["correct_breathing"].tolist() == before["right_breathing"].tolist()
    assert not (old / "reports/counts").exists()
    assert (old / "studies/shipped_model/2159f8c.onnx").exists()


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
    stored = Cache(folder / "cohort.cache").read(person).totals
    assert [round(each.steps) for each in stored.values()] == before["steps"].tolist()
    folder.run(*command)
    columns = before.columns.drop("format_version", errors="ignore")
    pd.testing.assert_frame_equal(pd.read_csv(folder / "cohort.csv")[columns], before[columns])
    assert len(before) == 2
