"""Each stage goes stale when what it reads or runs changes, and only then. With real DVC."""

import ast
import copy
import json
import re
import runpy
import sys
from functools import reduce
from itertools import pairwise
from operator import getitem
from pathlib import Path

import pandas as pd
import yaml
from checkouts import EDIT, NOT_TRAINING

import harlab
from harlab.pipeline import graph
from harlab.pipeline.compose import compose
from harlab.pipeline.jobs import Job, each_of
from harlab.pipeline.plans import PLAN_FILE, read_plan
from harlab.pipeline.schema import Experiment
from harlab.results import Result
from harlab.storage import read_json


def planned_job(folder, name):
    return Job.model_validate(read_plan(folder, name))


def test_no_module_hides_what_it_imports(checkout):
    """These load a command, a job or a study by its name, a file's own network, or a moved name."""
    package, loading = checkout / "src/harlab", r"import_module|__import__|runpy|resolve_name"
    hiding = {
        file.relative_to(package).as_posix()
        for file in package.rglob("*.py")
        if re.search(rf"{loading}|get_(class|method|object)\b", file.read_text())
    }
    assert hiding == {
        "__init__.py",
        "cli/__init__.py",
        "compat/__init__.py",
        "pipeline/jobs.py",
        "pipeline/networks.py",
        "studies/runner.py",
    }


def test_an_edit_of_one_network_retrains_it_alone(work):
    work.append("src/harlab/models/mhart.py", EDIT)
    assert work.repro("train") == ["plan", "train@mhart_small"]


def test_edits_outside_training_train_nothing(work):
    work.append_to_all(NOT_TRAINING)
    assert not [name for name in work.stale() if name.startswith("train")]
    ran = work.repro()
    assert {"download@wisdm", "resample@wisdm", "evaluate", "track"} <= set(ran)
    assert not [name for name in ran if name.startswith(("train", "package", "features"))]


def test_mets_and_credits_are_stamped_without_training(work):
    work.replace("conf/task/met.yaml", "light: 2.5", "light: 2.9")
    work.replace("conf/dataset/wisdm.yaml", "credit: WISDM", "credit: Reworded")
    ran = {name.partition("@")[0] for name in work.repro("export")}
    assert ran == {"plan", "package", "evaluate", "export"}
    metadata = read_json(work / "data/export/metadata.json")
    assert metadata["met_values"]["light"] == 2.9
    assert metadata["provenance"]["datasets"]["wisdm"]["credit"].startswith("Reworded")


def test_a_release_with_other_comments_and_layout_reruns_nothing(work):
    study = "studies"
    work.repro(f"{study}/dvc.yaml:plan")
    before = (work / study / "plan.lock").read_text()
    work.replace("src/harlab/__init__.py", f'"{harlab.__version__}"', '"99.0"')
    for module in (work / "src/harlab").rglob("*.py"):
        text = ast.unparse(ast.parse(module.read_text()))
        module.write_text("# Edited.\n" + text.replace('"""', '"""Edited. ', 1))
    work.append("src/harlab/evaluation/report.md.jinja", "{# Edited. #}\n")
    work.append("conf/model/knn.yaml", "# Edited.\n")
    assert work.repro() == ["plan"]
    assert work.repro(f"{study}/dvc.yaml:plan")
    assert (work / study / "plan.lock").read_text() == before


def test_an_edit_that_leaves_the_data_alone_goes_no_further(work):
    work.append("src/harlab/datasets/wisdm.py", EDIT)
    work.append("src/harlab/evaluation/report.md.jinja", "Edited.\n")
    assert work.repro() == ["plan", "resample@wisdm", "report"]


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


def test_an_experiment_chosen_in_the_root_config_is_seen(work):
    config = work / "conf/config.yaml"
    config.write_text(config.read_text().replace("experiment: null", "experiment: design_b"))
    assert {"resample@wisdm", "window", "split"} <= work.stale()


def test_the_number_of_workers_changes_no_result_and_so_reruns_nothing(work):
    work.edit("conf/config.yaml", workers=1)
    assert work.stale() == set()
    assert planned_job(work / "data/plan", "train@knn").hints["workers"] == 1


def test_a_result_records_its_libraries(ran):
    import sklearn
    import torch

    libraries = Result.load(ran / "data/models/knn").libraries
    assert (libraries["torch"], libraries["scikit-learn"]) == (
        torch.__version__,
        sklearn.__version__,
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
    """A stage is given its job's settings and can read no others, so these are all that count."""

    def watched(content):
        experiment = Experiment.model_validate(content)
        jobs = graph.pipeline(experiment, {"model": experiment})
        return json.dumps({name: job.settings for name, job in jobs.items()})

    def changed(value):
        if isinstance(value, dict | list):
            return dict(reversed(value.items())) if isinstance(value, dict) else value[::-1]
        if isinstance(value, bool | str):
            return not value if isinstance(value, bool) else f"{value}_"
        return "1" if value is None else value + (10 if isinstance(value, int) else 0.25)

    experiment = compose(["frame=gravity", "imitations=strangers", "seeds=[0,1]"])
    content = experiment.model_dump(mode="json")
    unseen = set()
    for *way, last in filter(None, places(content)):
        edited = copy.deepcopy(content)
        parent = reduce(getitem, way, edited)
        parent[last] = changed(parent[last])
        is_edited = edited != content or isinstance(parent[last], dict)
        if is_edited and watched(edited) == watched(content):
            unseen.add(".".join(map(str, [*way, last])))
    # The order of a section's fixed keys means nothing, and is not passed on.
    fixed = {f"dataset.{name}{part}" for name in content["dataset"] for part in ("", ".source")}
    assert unseen == {"workers", "task", "window", "export", *fixed}


def test_dvc_has_the_stages_and_edges_of_the_jobs(empty_workspace, monkeypatch):
    stages, plan = planned(empty_workspace, "dvc.yaml", monkeypatch)
    assert set(stages) == set(read_json(plan / PLAN_FILE))
    for name, stage in stages.items():
        job, read = planned_job(plan, name), []
        each_of(job.inputs, read.append)
        deps = {Path(each.def_path) for each in stage.deps}
        assert all(deps & {path, *path.parents} for path in read), name
        assert all(Path(each.def_path).is_relative_to(job.output) for each in stage.outs), name


def test_each_step_of_a_study_depends_on_the_one_before(empty_workspace, monkeypatch):
    stages, _ = planned(empty_workspace, "studies/dvc.yaml", monkeypatch)
    for before, step in pairwise(["prepare", "fit", "predict", "report"]):
        written, read = stages[f"{before}@steps"].outs, stages[f"{step}@steps"].deps
        assert [each.def_path for each in written] == [read[0].def_path]


def planned(workspace, pipeline, monkeypatch):
    """Plan a pipeline, and see that each of its other stages goes by its own line of the lock."""
    from dvc.repo import Repo

    with Repo(workspace.folder) as repo:
        stages = {each.name: each for each in repo.stage.load_all(str(workspace / pipeline))}
    planning = stages.pop("plan")
    monkeypatch.chdir(workspace.folder)
    monkeypatch.setattr(sys, "argv", planning.cmd.split()[2:])
    runpy.run_module(sys.argv[0], run_name="__main__")
    plan, lock = (Path(each.def_path) for each in planning.outs)
    assert set(stages) == set(yaml.safe_load(lock.read_text()))
    for name, stage in stages.items():
        assert [(Path(each.def_path), list(each.params)) for each in stage.params] == [
            (lock, [name])
        ]
    return stages, plan
