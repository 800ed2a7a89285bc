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
from harlab.evaluation import scores
from harlab.experiments.refit import export_folder, export_result
from harlab.export.parity import check_parity
from harlab.inference import Model
from harlab.pipeline import targets
from harlab.pipeline.compose import compose
from harlab.pipeline.files import read_yaml
from harlab.pipeline.fine_tuning import weights_file
from harlab.pipeline.networks import load_network
from harlab.pipeline.workspace import create_workspace
from harlab.results import SEARCH_FILE, Result, SearchResult
from harlab.studies import replication, stages
from harlab.studies.shared import shipped
from harlab.studies.shared.counts import load_counts
from harlab.training.weights import Weights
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


def test_its_results_export(released, monkeypatch):
    monkeypatch.chdir(released.folder)
    monkeypatch.setenv("HARLAB_MIRROR", str(released.mirror))
    for job in [Path("data/models/naive_bayes"), *Path().glob("sweeps/*/[01]")]:
        export_result(result := Result.load(job))
        provenance = Model(export_folder(result) / "model.onnx").info.provenance
        assert len(provenance["datasets"]["wisdm"]["people"]) == 5
        assert provenance["cross_validated"]["accuracy"] == scores.runs(result)["accuracy"].mean()


def logged(workspace):
    """What its MLflow store says of each run and each registered version, but for the paths."""
    client = workspace.mlflow()
    runs = {
        run.info.run_id: (run.info.start_time, run.info.status, run.data.to_dictionary())
        for run in workspace.runs(client)
    }
    versions = client.search_model_versions()
    return runs | {each.version: (each.run_id, each.tags["sha256"]) for each in versions}


def test_its_store_opens_with_nothing_to_add(released):
    before = logged(released)
    assert "all 3 results" in released.run("harlab", "track")
    assert before.items() <= logged(released).items()
    assert len(released.runs()) == 6 and len(before) == 7


def test_its_configs_give_the_same_predictions_with_no_mirror_at_hand(released):
    (old,) = released.folder.glob("sweeps/*")
    sweep = ["model=hybrid,upright", "model.epochs=2", "model.batch_size=32"]
    released.run("harlab", "train", "-m", *sweep, env={"HARLAB_MIRROR": "nowhere"})
    (new,) = set(released.folder.glob("sweeps/*")) - {old}
    for job in "01":
        before, after = (Result.load(each / job).predictions(0) for each in (old, new))
        np.testing.assert_array_equal(after.filter(like="p_"), before.filter(like="p_"))


def test_its_pipeline_runs_after_init_with_the_users_settings_and_stages(released):
    released.edit("conf/model/naive_bayes.yaml", standardise=False)
    stages = read_yaml(released / "dvc.yaml")["stages"]
    mine = {
        "cmd": "cp reports/runs.csv mine.csv",
        "deps": ["reports/runs.csv"],
        "outs": ["mine.csv"],
    }
    released.edit("dvc.yaml", stages=stages | {"mine": mine})
    edited, before = (released / "dvc.yaml").read_text(), logged(released)
    assert "run `harlab init .`" in released.run("dvc", "repro", fails=True)
    for _ in range(2):
        create_workspace(released.folder)
    assert (released / "dvc.yaml.old").read_text() == edited
    assert list(released.folder.glob("studies/**/dvc.yaml")) == [released / "studies/dvc.yaml"]
    assert not list(released.folder.rglob("plan.lock"))
    assert {"package@naive_bayes", "refit", "mine"} <= set(released.repro())
    assert released.stale() == set()
    assert Result.load(released / "data/models/naive_bayes").config["model"]["standardise"] is False
    assert before.items() < logged(released).items()


def test_its_models_configs_are_migrated_to_todays(released, in_workspace, monkeypatch):
    def loss(model):
        learner = targets.build("model", compose([f"model={model}"]).model)
        torch.manual_seed(0)
        return learner.build(PROBLEM).loss(torch.randn(8, 150, 6), torch.arange(8) % 4)

    todays = loss("upright")
    monkeypatch.chdir(released.folder)
    create_workspace(Path())
    assert loss("upright") == todays
    for name in ("anywhere", "everyday", "mhart_deep"):
        learner = targets.build("model", compose([f"model={name}"]).model)
        assert learner.frame(PROBLEM).signals and learner.network.func.__name__ in (
            "PlainCnn",
            "MHart",
        )


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("made_by", RELEASES)
def test_its_outdated_configs_are_renewed_unless_edited_or_a_models(
    made_by, newline, code_of, checkout, tmp_path
):
    released = Path(code_of(made_by)["PYTHONPATH"].split(":")[0]).parent / "conf"
    conf = shutil.copytree(released, tmp_path / "conf")
    for file in conf.rglob("*.yaml"):
        file.write_text(file.read_text("utf-8"), "utf-8", newline=newline)
    (tmp_path / "harlab.version").touch()
    model = (conf / "model/separable_cnn.yaml").read_bytes()
    create_workspace(tmp_path)
    for name in ("task/labels.yaml", "search/random_forest.yaml", "experiment/open_terms.yaml"):
        assert (conf / name).read_bytes() == (checkout / "conf" / name).read_bytes()
    assert (conf / "model/separable_cnn.yaml").read_bytes() == model
    (conf / "task/labels.yaml").write_text(edited := "name: labels\nignore: [rest]\n")
    create_workspace(tmp_path)
    assert (conf / "task/labels.yaml").read_text() == edited


def test_weights_that_name_a_former_target_load(tmp_path, in_workspace):
    settings = compose(["model=mhart_deep"]).model
    network = targets.build("model", settings).build(PROBLEM).eval()
    former = settings["network"] | {"_target_": "harlab.models.deep_mhart.DeepMHart"}
    Weights.of(network, PROBLEM, settings | {"network": former}).save(tmp_path / "weights")
    windows = torch.randn(4, 150, 6)
    assert torch.equal(load_network(tmp_path / "weights")(windows), network(windows))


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
    create_workspace(released.folder)
    searched = compose(["model=naive_bayes_searched"], released.folder).model
    assert searched["seen"] == {"unrecorded": {"by_search": True}}


@pytest.mark.parametrize("made_by", RELEASES[2:])
def test_its_studies_come_along_with_the_users_settings_and_counts(
    made_by, tmp_path, code_of, monkeypatch
):
    old, env = Workspace(tmp_path, tmp_path), code_of(made_by)
    code = Path(env["PYTHONPATH"].split(":")[0]).parent
    old.run("harlab", "init", ".", env=env)
    monkeypatch.chdir(tmp_path)
    if made_by == RELEASES[2]:
        old.edit("studies/placements/params.yaml", left_out=["paal"])
        shutil.copytree(code / "studies/replication/counts", "studies/replication/counts")
    else:
        old.edit("studies/shipped_model/params.yaml", left_out=["paal"])
        old.edit("studies/params.yaml", studies=["steps", "size", "replication"])
        shutil.copytree(code / "studies/replication/predictions", "studies/replication/predictions")
    assert "`harlab init .`" in old.run("python", "-m", "harlab.studies", "recipes", fails=True)

    for _ in range(2):
        create_workspace(Path())
    stages.plan()
    assert "steps" in read_yaml(Path("studies/settings.yaml"))["report"]
    assert shipped.Params.read().experiments()["left_out"].seeds == [10]
    if made_by == RELEASES[2]:  # It kept no counts of the pipeline's models, so gives no report.
        files = Path("studies/replication/counts").rglob("labels.csv")
        gathered = pd.read_csv("studies/replication/predictions/counts.csv").dropna(subset="label")
        assert gathered["correct"].sum() == sum(pd.read_csv(each)["right"].sum() for each in files)
        return
    replication.report(Path("again"), Path("studies/replication/predictions"))
    for name in ("replication.csv", "replication_targets.csv"):
        assert Path("again", name).read_text() == (code / "reports" / name).read_text()


def test_counts_of_the_release_before_come_along_too(tmp_path, code_of):
    old, env = Workspace(tmp_path, tmp_path), code_of(RELEASES[1])
    old.run("harlab", "init", ".", env=env)
    counts = Path(env["PYTHONPATH"].split(":")[0]).parent / "reports/counts/replication/d"
    shutil.copytree(counts, old / "reports/counts/replication/d")
    old.run("harlab", "init", ".")
    moved = load_counts(old / "studies/replication/predictions")["d/subject_folds"]
    before = pd.read_csv(counts / "subject_folds/labels.csv")
    assert moved.labels["correct_breathing"].tolist() == before["right_breathing"].tolist()


@pytest.mark.parametrize("made_by", RELEASES[1:])
def test_its_cohort_cache_gives_the_same_table(made_by, code_of, tmp_path, model, motion):
    folder = Workspace(tmp_path, tmp_path)
    (folder / "people").mkdir()
    time, values = motion((1, 120), (0, 60))
    rows = np.column_stack([1_709_683_140 + time, values])  # Over midnight.
    header = {"header": "time,x (g),y (g),z (g)", "comments": ""}
    np.savetxt(folder / "people/p1.csv", rows, "%.4f", ",", **header)
    command = ["harlab", "cohort", "people", "--model", str(model.path), "--timezone=UTC"]
    folder.run(*command, env=code_of(made_by))
    before = pd.read_csv(folder / "cohort.csv")
    (person,) = find_participants(folder / "people")
    stored = Cache(folder / "cohort.cache").read(person).totals
    assert [round(each.steps) for each in stored.values()] == before["steps"].tolist()
    folder.run(*command)
    after = pd.read_csv(folder / "cohort.csv")
    for old, new in {"light": "lpa", "moderate": "mpa", "vigorous": "vpa"}.items():
        before[f"{new}_minutes"] = before.pop(f"{old}_minutes")
    # These days have no night, so their sleep is now empty and no longer 0.
    unknown = ["sleep_minutes", "sleep_period_minutes"]
    assert after[unknown].isna().all(axis=None) and (after["format_version"] == 2).all()
    columns = before.columns.drop(["format_version", *unknown], errors="ignore")
    pd.testing.assert_frame_equal(after[columns], before[columns])
    assert len(before) == 2
