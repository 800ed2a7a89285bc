"""All studies as one pipeline: what is frozen, and what is scored again."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml
from checkouts import NOT_TRAINING, Checkout, copy_checkout

from harlab.datasets.simulated import write_mirror
from harlab.errors import HarlabError
from harlab.pipeline.compose import compose
from harlab.studies import replication, results, stages

STUDIES = "studies/dvc.yaml"
# The tables of sweeps and searches, whose commands are in the manual.
OF_SWEEPS = {"recipes.csv", "starts.csv", "search.csv"}


def test_each_study_says_which_release_made_its_files(checkout):
    listed = set(OF_SWEEPS)
    for name in stages.NAMES:
        page = (checkout / f"reports/studies/{name}.md").read_text("utf-8")
        files = re.findall(r"(?m)^- \[`(.*)`\]", page)
        assert files and page == stages.page(name, re.search(r"harlab (\S+) made", page)[1], files)
        listed |= set(files)
    report = yaml.safe_load((checkout / "dvc.yaml").read_text())["stages"]["report"]
    listed |= {
        name[len("reports/") :] for out in report["outs"] + report["metrics"] for name in out
    }
    reports = checkout / "reports"
    files = {each.relative_to(reports).as_posix() for each in reports.rglob("*.*")}
    assert {each for each in files if not each.startswith(("studies/", "benchmarks/"))} == listed


def test_the_replication_follows_from_its_table_of_counts(checkout, monkeypatch, tmp_path):
    monkeypatch.chdir(checkout)
    replication.report(tmp_path, Path("studies/replication/predictions"))
    written = list(tmp_path.glob("*.*"))
    assert len(written) == 3
    for file in written:
        assert file.read_text("utf-8") == Path("reports", file.name).read_text("utf-8")


def test_an_unknown_study_is_named():
    with pytest.raises(HarlabError, match="no study size; choose from shipped_model, daily_life"):
        stages.fit("size")


def test_a_stopped_study_keeps_the_models_that_had_finished(in_workspace, tmp_path, capsys):
    good = compose(["model=naive_bayes", "dataset=[wisdm]", "seeds=[1]"])
    bad = compose(["model=knn", "model.estimator.n_neighbors=9999", "dataset=[wisdm]", "seeds=[1]"])
    with pytest.raises(HarlabError, match="n_neighbors"):
        results.train_all("mine", {"first": good, "second": bad}, tmp_path)
    capsys.readouterr()
    results.train_all("mine", {"first": good, "second": good}, tmp_path)
    assert re.findall(r"(\w+): training", capsys.readouterr().out) == ["second"]
    assert len(list(tmp_path.glob("*/result.json"))) == 2


@pytest.mark.slow
def test_a_fresh_clone_scores_again_without_training(checkout, tmp_path):
    write_mirror(tmp_path / "mirror", people=5, seconds=11)
    work = Checkout(tmp_path / "first", tmp_path / "mirror")
    copy_checkout(checkout, work.folder)
    recipe = "experiment=everyday model.epochs=1 model.windows_per_epoch=2560"
    recipe += " dataset=[wisdm,motionsense,uci_har,oxford,sens]"
    work.edit("studies/shipped_model/params.yaml", recipe=recipe, left_out=["sens"])
    work.edit("studies/params.yaml", studies=["smoothing"])
    work.start_repository()
    work.run("dvc", "unfreeze", f"{STUDIES}:train")
    assert "training seed" in work.run("dvc", "repro", STUDIES)
    work.run("dvc", "freeze", f"{STUDIES}:train")
    work.commit()
    kept = work.run("git", "ls-files", "studies/*.safetensors", "*.parquet").split()
    assert len(kept) == 7 and all(each.startswith("studies/shipped_model/fits/") for each in kept)

    work.run("git", "clone", ".", str(tmp_path / "clone"))
    clone = Checkout(tmp_path / "clone", work.mirror)
    shutil.rmtree(work.folder)
    clone.append_to_all([*NOT_TRAINING, "training"])
    clone.replace(
        "src/harlab/inference/smoothing.py", "RESTART, LAG = 0.05, 4", "RESTART, LAG = 0.05, 2"
    )
    printed = clone.run("dvc", "repro", f"{STUDIES}:report@smoothing")
    assert "training" not in printed and printed.count("restoring seed") == 7
    waits = pd.read_csv(clone / "reports/smoothing.csv").groupby("smoothing")["wait_seconds"].max()
    assert waits["markov"] == 3
    changed = clone.run("git", "diff", "--name-only", "--", "reports", "studies/*/fits").split()
    assert changed == ["reports/smoothing.csv"]
