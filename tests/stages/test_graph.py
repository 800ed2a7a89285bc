"""Each stage goes stale when what it reads or runs changes, and only then. With real DVC."""

import ast
import copy
import json
import re
import runpy
import sys
from datetime import datetime
from functools import reduce
from operator import getitem
from pathlib import Path

import pandas as pd
import pytest
import yaml
from recordings.device_files import CWA_HEADER, cwa_sectors

import harlab
from harlab.pipeline.compose import compose
from harlab.pipeline.schema import Experiment
from harlab.datasets.simulated import simulate
from harlab.pipeline.code import Code
from harlab.pipeline.jobs import each_of
from harlab.pipeline.plans import planned_job
from harlab.results import Result
from harlab.stages import graph
from harlab.storage import read_json

EDIT = "EDITED = True\n"


def named_in(plan):
    """The files of a plan's `code`, at any depth."""
    inner = (named_in(each) for each in plan.values() if isinstance(each, dict))
    return set(plan.get("code", ())).union(*inner)


def assert_all_is_watched(work):
    """Return the stages that were checked."""
    checked = set()
    for (module, *words), loaded in work.loaded().items():
        folder, stage = "data", "@".join([module.removeprefix("harlab.stages."), *words])
        if module == "harlab.studies":
            folder, stage = f"data/studies/{words[0]}", words[1]
        assert len(loaded) > 10
        assert loaded <= named_in(read_json(work / f"{folder}/plan/{stage}.json")), stage
        checked.add(stage)
    return checked


def test_a_stage_is_watched_for_every_module_that_it_ran(ran):
    assert assert_all_is_watched(ran) == set(read_json(ran / "data/plan/jobs.json"))


def test_so_is_a_study_and_a_data_set_of_device_files(work):
    (work / "imported.jsonl").unlink()
    (work / "recordings/own/p1").mkdir(parents=True)
    sectors = cwa_sectors(simulate("walking", 1, 100, 9)[:, :3], datetime(2024, 3, 5))
    (work / "recordings/own/p1/walking.cwa").write_bytes(CWA_HEADER + sectors)
    reader = {"_target_": "harlab.datasets.folder.read", "pattern": "{person}/{activity}.cwa"}
    own = {"source": {"folder": "recordings/own"}, "reader": reader}
    (work / "conf/dataset/own.yaml").write_text(yaml.safe_dump({"own": own}))
    work.edit("studies/recipes/params.yaml", networks={}, variants={}, restarted=["hybrid"])
    work.spied("studies/recipes/dvc.yaml:starts")
    work.edit("params.yaml", datasets=["own"])
    work.spied("resample")
    assert assert_all_is_watched(work) == {"starts@hybrid", "download@own", "resample@own"}
    work.append("src/harlab/recordings/formats/axivity.py", EDIT)
    assert work.repro("resample") == ["plan", "resample@own"]


def test_no_module_hides_what_it_imports(checkout):
    """Three load a command, a stage or a study by its name, and the fourth a job's own targets."""
    package = checkout / "src/harlab"
    hiding = {
        file.relative_to(package).as_posix()
        for file in package.rglob("*.py")
        if re.search(
            r"import_module|__import__|runpy|get_(class|method|object)\b", file.read_text()
        )
    }
    assert hiding == {"cli/__init__.py", "jobs/job.py", "studies/__main__.py", "config/origin.py"}
    stages = {file.stem for file in package.glob("stages/*.py")} - {"graph", "plan"}
    assert "harlab/config/origin.py" not in Code.of(f"harlab.stages.{x}" for x in stages).files


def test_an_edit_of_one_network_retrains_it_alone(work):
    work.append("src/harlab/models/mhart.py", EDIT)
    assert work.repro("train") == ["plan", "train@mhart_small"]


def test_an_edit_of_prediction_reruns_nothing(work):
    for part in ("recordings", "inference", "summary"):
        for module in (work / "src/harlab" / part).rglob("*.py"):
            work.append(module, EDIT)
    assert work.repro() == ["plan"]


def test_a_release_with_other_comments_and_layout_reruns_nothing(work):
    study = "studies/smoothing"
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
    assert planned_job(work / "data/plan", "train@knn").hints == {"workers": 1}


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

    content = compose(["frame=gravity", "imitations=strangers"]).model_dump(mode="json")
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


QUICK = [".", "studies/transfer"]
PIPELINES = [
    ".",
    *sorted(
        f"studies/{p.parent.name}" for p in Path(__file__).parents[2].glob("studies/*/dvc.yaml")
    ),
]


@pytest.mark.parametrize(
    "pipeline",
    [each if each in QUICK else pytest.param(each, marks=pytest.mark.slow) for each in PIPELINES],
)
def test_dvc_has_the_stages_and_edges_of_the_jobs(empty_workspace, pipeline, monkeypatch):
    from dvc.repo import Repo

    with Repo(empty_workspace.folder) as repo:
        file = empty_workspace / pipeline / "dvc.yaml"
        stages = {each.name: each for each in repo.stage.load_all(str(file))}
    planning = stages.pop("plan")
    monkeypatch.chdir(empty_workspace.folder)
    monkeypatch.setattr(sys, "argv", planning.cmd.split()[2:])
    runpy.run_module(sys.argv[0], run_name="__main__")
    plan, lock = (Path(each.def_path) for each in planning.outs)
    assert (
        set(stages) == set(read_json(plan / "jobs.json")) == set(yaml.safe_load(lock.read_text()))
    )
    for name, stage in stages.items():
        job, read = planned_job(plan, name), []
        each_of(job.inputs, read.append)
        assert [(Path(each.def_path), list(each.params)) for each in stage.params] == [
            (lock, [name])
        ]
        deps = {Path(each.def_path) for each in stage.deps}
        assert all(deps & {path, *path.parents} for path in read if isinstance(path, Path)), name
        assert all(Path(each.def_path).is_relative_to(job.output) for each in stage.outs), name
