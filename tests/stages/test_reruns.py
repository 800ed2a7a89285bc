"""Each stage reruns when what it reads or runs changes. With real DVC."""

import copy
import json
import runpy
import sys
import threading
from contextlib import contextmanager
from datetime import datetime
from functools import reduce
from inspect import CO_OPTIMIZED
from operator import getitem
from pathlib import Path

import joblib
import pandas as pd
import pytest
import yaml
from checkouts import EDIT, NOT_TRAINING
from recordings.device_files import CWA_HEADER, cwa_sectors

from harlab.datasets.simulated import simulate, write_mirror
from harlab.paths import PACKAGE
from harlab.pipeline import dependencies, settings
from harlab.pipeline.compose import compose
from harlab.pipeline.schema import Experiment
from harlab.results import Result
from harlab.stages import plan
from harlab.storage import read_json

# Code that starts a stage, finds its settings or stores its files, and so changes no output.
PLUMBING = (
    "errors.py",
    "paths.py",
    "storage.py",
    "stages/entry.py",
    "pipeline/",
    "datasets/sources.py",
    "datasets/archives.py",
    "folders.py",
)
OWN_MODEL = """
import sys
from pathlib import Path

from sklearn.naive_bayes import GaussianNB

sys.path.insert(0, str(Path(__file__).parents[1] / "elsewhere"))


def estimator(file):
    import helper

    return GaussianNB(var_smoothing=helper.FACTOR * float(Path(file).read_text()))
"""


def test_an_edit_of_training_code_trains_again(work):
    work.append("src/harlab/training/classic.py", "# Edited.\n")
    assert {"train@knn", "train@hybrid", "refit"} <= work.stale()
    assert "knn: training seed 0" in work.run("dvc", "repro", "train@knn")


def test_edits_outside_training_train_nothing(work):
    work.append_to_all(NOT_TRAINING)
    ran = work.repro()
    assert {"download@wisdm", "resample@wisdm", "evaluate", "track"} <= set(ran)
    assert not [name for name in ran if name.startswith(("train", "package", "features", "refit"))]


def test_mets_and_credits_are_stamped_without_training(work):
    work.replace("conf/task/met.yaml", "light: 2.5", "light: 2.9")
    work.replace("conf/dataset/wisdm.yaml", "credit: WISDM", "credit: Reworded")
    ran = {name.partition("@")[0] for name in work.repro("export")}
    assert ran == {"plan", "package", "evaluate", "export"}
    metadata = read_json(work / "data/export/metadata.json")
    assert metadata["met_values"]["light"] == 2.9
    assert metadata["provenance"]["datasets"]["wisdm"]["credit"].startswith("Reworded")


def test_swapped_classes_are_seen_and_keep_their_names(work, ran):
    classes = yaml.safe_load((work / "conf/task/met.yaml").read_text())["classes"]
    work.edit("conf/task/met.yaml", classes=dict(reversed(classes.items())))
    work.edit("params.yaml", models=["knn"])
    assert "window" in work.repro("report")
    before, after = (
        pd.read_csv(each / "reports/per_class.csv").query("model == 'knn'") for each in (ran, work)
    )
    assert after[["class", "windows"]][::-1].to_numpy().tolist() == (
        before[["class", "windows"]].to_numpy().tolist()
    )


def test_the_root_config_is_seen_but_for_its_number_of_workers(work):
    work.edit("conf/config.yaml", workers=1)
    assert work.stale() == set()
    work.replace("conf/config.yaml", "experiment: null", "experiment: design_b")
    assert {"resample@wisdm", "window", "split"} <= work.stale()


def test_a_result_records_its_libraries(finished):
    import sklearn
    import torch

    libraries = Result.load(finished / "data/models/naive_bayes").libraries
    assert libraries["torch"] == torch.__version__
    assert libraries["scikit-learn"] == sklearn.__version__


@pytest.mark.slow
def test_force_trains_and_the_models_runs_appear_at_once(workspace):
    for run in workspace.runs():
        workspace.mlflow().delete_run(run.info.run_id)
    assert "training seed 1" in workspace.run("dvc", "repro", "-fs", "train@naive_bayes")
    logged = {run.info.run_id for run in workspace.runs()}
    assert len(logged) == 3
    workspace.repro()
    assert logged < {run.info.run_id for run in workspace.runs()} and len(workspace.runs()) == 6


@pytest.mark.slow
def test_the_users_modules_and_the_files_that_a_config_names_are_seen(workspace):
    files = {"src/mine.py": OWN_MODEL, "elsewhere/helper.py": "FACTOR = 1\n", "amount.txt": "1e-9"}
    for name, text in files.items():
        (workspace / name).parent.mkdir(exist_ok=True)
        (workspace / name).write_text(text)
    estimator = {"_target_": "mine.estimator", "file": "amount.txt"}
    workspace.edit("conf/model/naive_bayes.yaml", estimator=estimator)
    workspace.edit("params.yaml", seeds=[0], models=["naive_bayes"])
    env, seen = {"PYTHONPATH": str(workspace / "src")}, []
    for name, text in [("amount.txt", "1e-3"), ("elsewhere/helper.py", "FACTOR = 100\n")]:
        (workspace / name).write_text(text)
        assert "train@naive_bayes" in workspace.repro("package", env=env)
        seen.append(Result.load(workspace / "data/models/naive_bayes").predictions(0))
    assert not seen[0].equals(seen[1])
    assert (workspace / "data/models/naive_bayes/source/helper.py").read_text() == text
    own = {"train@naive_bayes", "package@naive_bayes"}
    assert not workspace.stale(env=env) & own
    for name in ("amount.txt", "src/mine.py"):
        (workspace / name).write_text((workspace / name).read_text() + "\n")
        assert own <= workspace.stale(env=env)
        workspace.run("dvc", "commit", "-f", "train@naive_bayes", "package@naive_bayes")

    (workspace / "src/mine.py").write_text(OWN_MODEL + EDIT)
    errors = workspace.run("dvc", "repro", "-fs", "train@naive_bayes", env=env, fails=True)
    assert "changed after `plan` ran" in errors


@pytest.mark.slow
def test_another_mirror_is_seen_and_a_moved_one_is_not(workspace, tmp_path):
    (tmp_path / "moved").symlink_to(workspace.mirror)
    assert workspace.stale(env={"HARLAB_MIRROR": str(tmp_path / "moved")}) == set()
    write_mirror(tmp_path / "other", people=4, seconds=5)
    downloads = {"download@wisdm", "download@uci_har"}
    assert workspace.stale(env={"HARLAB_MIRROR": str(tmp_path / "other")}) == downloads
    assert workspace.stale(env={"HARLAB_MIRROR": "http://me:secret@127.0.0.1"}) == downloads
    assert "secret" not in (workspace / "settings.yaml").read_text()


@pytest.mark.parametrize(
    ("library", "first", "spared"),
    [
        ("scipy", "resample@wisdm", "download@wisdm"),
        ("skl2onnx", "train@naive_bayes", "features"),
        ("matplotlib", "report", "evaluate"),
    ],
)
def test_another_version_of_a_library_is_seen(workspace, monkeypatch, library, first, spared):
    monkeypatch.chdir(workspace.folder)
    monkeypatch.setenv("HARLAB_MIRROR", str(workspace.mirror))
    version = dependencies._version
    monkeypatch.setattr(
        dependencies, "_version", lambda name: "99" if name == library else version(name)
    )
    plan.write_settings(plan.stage_settings(), Path("dvc.yaml"))
    stale = json.loads(workspace.run("dvc", "status", "--json", "dvc.yaml"))
    assert first in stale and spared not in stale


def test_a_workspace_goes_by_the_installed_sources_that_each_stage_names(finished):
    planned = yaml.safe_load((finished / "settings.yaml").read_text())
    assert planned["train"]["naive_bayes"]["depends_on"]["harlab"] == dependencies.source_digest(
        "train"
    )
    assert planned["report"]["depends_on"]["harlab"] == dependencies.source_digest("report")
    assert dependencies.source_digest("train") != dependencies.source_digest("report")
    assert "src/harlab" not in (finished / "dvc.yaml").read_text()


def test_a_whole_number_is_not_the_same_as_its_float():
    assert dependencies.layout_digest({"max_features": 1}) != dependencies.layout_digest(
        {"max_features": 1.0}
    )


def places(value, at=()):
    """The keys that lead to each value, and to each mapping or list of several."""
    if isinstance(value, dict | list):
        yield from [at] * (len(value) > 1)
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*at, key))
    else:
        yield at


def test_every_setting_and_its_order_reaches_a_stage(in_workspace):
    def planned(content):
        each = Experiment.model_validate(content)
        return json.dumps(
            [settings.preparation(each), settings.train(each), settings.package(each)]
        )

    def changed(value):
        if isinstance(value, dict | list):
            return dict(reversed(value.items())) if isinstance(value, dict) else value[::-1]
        if isinstance(value, bool | str):
            return not value if isinstance(value, bool) else f"{value}_"
        return "1" if value is None else value + (10 if isinstance(value, int) else 0.25)

    experiment = compose(["frame=gravity", "imitations=strangers", "seeds=[0,1]"])
    content = experiment.model_dump(mode="json")
    unseen, benchmark = set(), {"name": "a", "metric": "b", "published": {}}
    valid = {"background": "light", "duplicates": "keep", "benchmark": benchmark}
    for *way, last in filter(None, places(content)):
        edited = copy.deepcopy(content)
        parent = reduce(getitem, way, edited)
        parent[last] = valid[last] if last in valid else changed(parent[last])
        is_edited = edited != content or isinstance(parent[last], dict)
        if is_edited and planned(edited) == planned(content):
            unseen.add(".".join(map(str, [*way, last])))
    # The order of a section's fixed keys means nothing. `plan` passes on those of `export` itself.
    fixed = {f"dataset.{name}{part}" for name in content["dataset"] for part in ("", ".source")}
    limits = {f"export.{key}" for key in content["export"]}
    assert unseen == {"workers", "task", "window", "export", *fixed, *limits}
    assert {*content["export"]} <= {
        *plan.stage_settings()["evaluate"],
        *plan.stage_settings()["export"],
    }


@contextmanager
def traced():
    """Yield the set of harlab's files whose functions run."""
    files = set()

    def on_call(frame, *_):
        code = frame.f_code
        if code.co_filename.startswith(str(PACKAGE)) and code.co_flags & CO_OPTIMIZED:
            caller = frame
            while caller and caller.f_code.co_name not in ("_find_and_load", "log_early"):
                caller = caller.f_back
            if caller is None:  # Neither an import, nor the logging that `track` makes up for.
                files.add(Path(code.co_filename).relative_to(PACKAGE).as_posix())

    before = sys.gettrace()
    sys.settrace(on_call)
    threading.settrace(on_call)
    try:
        yield files
    finally:
        sys.settrace(before)
        threading.settrace(before)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
def test_each_stage_names_all_the_code_that_it_runs(empty_workspace, checkout, monkeypatch):
    monkeypatch.chdir(empty_workspace.folder)
    monkeypatch.setenv("HARLAB_MIRROR", str(empty_workspace.mirror))
    monkeypatch.setattr(joblib, "cpu_count", lambda: 1)  # A forked worker would go untraced.
    for person in range(2):
        sectors = cwa_sectors(
            simulate("walking", 900 + person, 100, 9)[:, :3], datetime(2024, 3, 5)
        )
        Path(f"recordings/p{person}_walking.cwa").write_bytes(CWA_HEADER + sectors)
    own = {"source": {"folder": "recordings"}, "reader": {"pattern": "{person}_{activity}.cwa"}}
    Path("recordings/README.md").unlink()
    Path("conf/dataset/own.yaml").write_text(yaml.safe_dump({"own": own}))
    chosen = {"datasets": ["wisdm", "own"], "models": ["knn", "upright"]}
    empty_workspace.edit("params.yaml", seeds=[0], **chosen)
    empty_workspace.edit("conf/model/upright.yaml", epochs=1)
    unnamed = {}
    for name, stage in yaml.safe_load((checkout / "dvc.yaml").read_text())["stages"].items():
        named = tuple(
            dep.removeprefix("src/harlab/") for dep in stage.get("do", stage).get("deps", [])
        )
        for item in chosen[stage["foreach"][2:-1]] if "foreach" in stage else [None]:
            monkeypatch.setattr(sys, "argv", ["stage", *filter(None, [item])])
            with traced() as files:
                runpy.run_module(f"harlab.stages.{name}", run_name="__main__")
            assert files
            if missed := {each for each in files if not each.startswith(named + PLUMBING)}:
                unnamed[name] = missed
    # The first always runs, and MLflow is not written to again for other code.
    assert {name: files for name, files in unnamed.items() if name not in ("plan", "track")} == {}
