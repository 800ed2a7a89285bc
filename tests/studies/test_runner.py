"""All studies as one pipeline: what is frozen, what is shared, and what is scored again."""

import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml
from checkouts import EDIT, NOT_TRAINING, Checkout, copy_checkout

from harlab.datasets.simulated import write_mirror
from harlab.errors import HarlabError
from harlab.pipeline.fits import fits_of
from harlab.pipeline.jobs import run
from harlab.storage import short_digest
from harlab.studies import runner

STUDIES = "studies/dvc.yaml"


def test_each_study_says_which_release_made_its_files(checkout):
    listed = set()
    for name in runner.NAMES:
        page = (checkout / f"reports/studies/{name}.md").read_text("utf-8")
        files = re.findall(r"(?m)^- \[`(.*)`\]", page)
        assert files and page == runner.page(name, re.search(r"harlab (\S+) made", page)[1], files)
        listed |= set(files)
    report = yaml.safe_load((checkout / "dvc.yaml").read_text())["stages"]["report"]
    listed |= {
        name[len("reports/") :] for out in report["outs"] + report["metrics"] for name in out
    }
    reports = checkout / "reports"
    files = {each.relative_to(reports).as_posix() for each in reports.rglob("*.*")}
    assert {each for each in files if not each.startswith(("studies/", "benchmarks/"))} == listed


@pytest.mark.parametrize("name", ["recipes", "replication", "search"])
def test_a_frozen_report_follows_from_its_table_of_counts(checkout, monkeypatch, tmp_path, name):
    monkeypatch.chdir(checkout)
    written = run(runner.Study.of(name).report_job(), tmp_path / name)
    for file in written.glob("*.*"):
        assert file.read_text("utf-8") == Path("reports", file.name).read_text("utf-8")


def test_the_pipelines_hybrid_serves_every_study_that_has_it(run_study):
    run_study.change("recipes", networks={"hybrid": ""}, variants={}, restarted=["hybrid"])
    run_study.change("search", models=["hybrid"])
    run_study.change("transfer", compared=["hybrid"])
    run_study.change("replication", runs={}, targets=[], claims=[
        {"design": "A", "result": "", "reported": 1, "pipeline_model": "hybrid"}
    ])  # fmt: skip
    names = {
        "recipes": ["networks/hybrid/published/subject_wise", "starts/hybrid/0"],
        "search": ["hybrid/own"],
        "transfer": ["hybrid/subject_wise"],
        "replication": ["pipeline/hybrid"],
    }
    jobs = [runner.Study.of(study).fits[name] for study in names for name in names[study]]
    assert len({fit.key for job in jobs for fit in fits_of(job.input("fits"))}) == 5


@pytest.mark.parametrize(
    ("study", "stage", "watched_for"),
    [
        ("size", "fit", "harlab/training/fine_tuning.py"),
        ("size", "fit", "harlab/studies/size.py:prune"),
        ("sleep", "predict", "scikit-digital-health"),
        ("daily_life", "predict", "acti-motus"),
    ],
)
def test_trainers_and_peers_are_in_the_plans(checkout, monkeypatch, study, stage, watched_for):
    monkeypatch.chdir(checkout)
    assert f'"{watched_for}"' in json.dumps(
        runner.Study.of(study).fingerprints()[f"{stage}@{study}"]
    )


def test_optuna_and_the_code_that_a_space_names_are_in_a_searchs_plan(checkout, monkeypatch):
    monkeypatch.chdir(checkout)
    code = runner.Study.of("search").found_fits["hybrid/searched"].code
    assert "optuna" in code.libraries and "harlab/training/schedules.py" in code.files


def test_a_plot_is_no_part_of_predicting(checkout, monkeypatch):
    monkeypatch.chdir(checkout)
    plans = runner.Study.of("transfer").fingerprints()
    assert "matplotlib" in plans["report@transfer"]["libraries"]
    assert "matplotlib" not in plans["predict@transfer"]["libraries"]


def test_predicting_never_trains(run_study):
    run_study.change("recipes", networks={}, variants={}, restarted=["tcn"])
    with pytest.raises(HarlabError, match=r"no fit of starts/tcn/0 .*dvc.yaml:fit@recipes"):
        runner.predict(runner.Study.of("recipes"))


def test_an_unknown_study_is_named():
    with pytest.raises(HarlabError, match="no study placements; choose from ablation, daily_life"):
        runner.Study.of("placements")


@pytest.mark.slow
def test_no_study_is_trained_again_for_an_edit_outside_training(checkout, tmp_path):
    work = Checkout(tmp_path, tmp_path)
    copy_checkout(checkout, tmp_path)
    work.edit("studies/params.yaml", studies=runner.NAMES)

    def fit_stages():
        work.run("python", "src/run.py", "harlab.studies", "plan")
        lock = yaml.safe_load((work / "studies/plan.lock").read_text())
        return {name: short_digest(lock[name]) for name in lock if name.startswith("fit@")}

    before = fit_stages()
    work.append_to_all(NOT_TRAINING)
    work.append("src/harlab/training/fine_tuning.py", EDIT)
    changed = {name for name, digest in fit_stages().items() if digest != before[name]}
    assert changed == {"fit@fine_tuning", "fit@size"}


@pytest.mark.slow
def test_a_fresh_clone_scores_again_without_training(checkout, tmp_path):
    write_mirror(tmp_path / "mirror", people=5, seconds=11)
    work = Checkout(tmp_path / "first", tmp_path / "mirror")
    copy_checkout(checkout, work.folder)
    recipe = "experiment=everyday model.epochs=1 model.windows_per_epoch=2560"
    recipe += " dataset=[wisdm,motionsense,uci_har,oxford,sens]"
    work.edit("studies/shipped_model/params.yaml", recipe=recipe, left_out=["sens"])
    work.edit("studies/params.yaml", studies=["shipped_model", "smoothing"])
    work.start_repository()
    assert "training seed" in work.run("dvc", "repro", STUDIES)
    work.commit()
    kept = work.run("git", "ls-files", "studies/*.safetensors", "*.parquet").split()
    assert len(kept) == 7 and all(each.startswith("studies/shipped_model/fits/") for each in kept)

    work.run("git", "clone", ".", str(tmp_path / "clone"))
    clone = Checkout(tmp_path / "clone", work.mirror)
    shutil.rmtree(work.folder)
    clone.append_to_all(NOT_TRAINING)
    clone.replace(
        "src/harlab/inference/smoothing.py", "RESTART, LAG = 0.05, 4", "RESTART, LAG = 0.05, 2"
    )
    printed = clone.run("dvc", "repro", STUDIES)
    ran = re.findall(r"Running stage '.*:(\w+)", printed)
    assert "fit" not in ran and ran.count("report") == 2
    assert "training" not in printed and printed.count("restoring seed") == 7
    waits = pd.read_csv(clone / "reports/smoothing.csv").groupby("smoothing")["wait_seconds"].max()
    assert waits["markov"] == 3
    changed = clone.run("git", "diff", "--name-only", "--", "reports", "studies/*/fits").split()
    assert changed == ["reports/smoothing.csv"]
