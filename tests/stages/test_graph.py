"""Each stage goes stale when what it reads or runs changes, and only then. With real DVC."""

import copy
import json
import shutil
from functools import reduce
from operator import getitem
from pathlib import Path

import pandas as pd
import pytest
import yaml
from workspaces import Workspace

from harlab.config.compose import compose
from harlab.config.schema import Experiment
from harlab.jobs.job import each_of
from harlab.jobs.plans import planned_job
from harlab.results import Result
from harlab.stages import graph
from harlab.storage import read_json

pytestmark = pytest.mark.xdist_group("graph")

# Python runs this at the start of every process.
SPY = """
import atexit, json, sys

@atexit.register
def record():
    files = [getattr(each, "__file__", None) or "" for each in list(sys.modules.values())]
    ours = [file.rpartition("/src/")[2] for file in files if "/src/harlab/" in file]
    with open("imported.jsonl", "a") as log:
        print(json.dumps([sys.orig_argv, ours]), file=log)
"""


class Checkout(Workspace):
    """A workspace that runs its own copy of harlab's sources."""

    def start(self, *command, env=None, **options):
        return super().start(*command, env={"PYTHONPATH": str(self / "src")}, **options)

    def append(self, name, text):
        (self / name).write_text((self / name).read_text() + text)

    def stale(self):
        self.repro("plan")
        return set(json.loads(self.run("dvc", "status", "--json", "dvc.yaml")))


@pytest.fixture(scope="module")
def ran(tmp_path_factory, checkout, small_mirror):
    work = Checkout(tmp_path_factory.mktemp("checkout"), small_mirror)
    for name in ("src", "conf", "recordings"):
        skip = shutil.ignore_patterns("__pycache__", *["*"] * (name == "recordings"))
        shutil.copytree(checkout / name, work / name, ignore=skip)
    for name in ("dvc.yaml", "params.yaml", "requirements.lock", ".gitignore"):
        shutil.copy(checkout / name, work.folder)
    work.run("git", "init")
    work.run("dvc", "init")
    shutil.copy(checkout / ".dvcignore", work.folder)
    (work / "src/sitecustomize.py").write_text(SPY)
    work.edit("params.yaml", datasets=["wisdm"], seeds=[0], models=["knn", "hybrid", "mhart_small"])
    for model in ("hybrid", "mhart_small"):
        work.edit(f"conf/model/{model}.yaml", epochs=1)
    work.repro()
    return work


@pytest.fixture
def work(ran, tmp_path):
    return Checkout(shutil.copytree(ran.folder, tmp_path / "checkout"), ran.mirror)


def test_a_stage_is_watched_for_every_module_that_it_ran(ran):
    checked = set()
    for line in (ran / "imported.jsonl").read_text().splitlines():
        command, imported = json.loads(line)
        if command[1:2] == ["-m"] and command[2] not in ("harlab.stages.plan", "dvc"):
            stage = "@".join([command[2].removeprefix("harlab.stages."), *command[3:]])
            assert len(imported) > 10
            assert set(imported) <= set(read_json(ran / f"data/plan/{stage}.json")["code"]), stage
            checked.add(stage)
    assert checked == set(read_json(ran / "data/plan/jobs.json"))


def test_an_edit_of_one_network_retrains_it_alone(work):
    work.append("src/harlab/models/mhart.py", "# edited\n")
    assert work.repro("train") == ["plan", "train@mhart_small"]


def test_an_edit_of_prediction_reruns_nothing(work):
    for part in ("recordings", "inference", "summary"):
        for module in (work / "src/harlab" / part).rglob("*.py"):
            work.append(module, "# edited\n")
    assert work.repro() == ["plan"]


def test_an_edit_that_leaves_the_data_alone_goes_no_further(work):
    work.append("src/harlab/datasets/wisdm.py", "# edited\n")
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


PIPELINES = [
    ".",
    *sorted(
        f"studies/{p.parent.name}" for p in Path(__file__).parents[2].glob("studies/*/dvc.yaml")
    ),
]


@pytest.mark.parametrize("pipeline", PIPELINES)
def test_dvc_has_the_stages_and_edges_of_the_jobs(empty_workspace, pipeline):
    from dvc.repo import Repo

    file = Path(pipeline, "dvc.yaml")
    empty_workspace.repro(f"{file}:plan")
    with Repo(empty_workspace.folder) as repo:
        stages = {each.name: each for each in repo.stage.load_all(str(empty_workspace / file))}
    plan = Path(stages.pop("plan").outs[0].def_path)
    assert set(stages) == set(read_json(empty_workspace / plan / "jobs.json"))
    for name, stage in stages.items():
        job, read = planned_job(empty_workspace / plan, name), [plan / f"{name}.json"]
        each_of(job.inputs, read.append)
        deps = {Path(each.def_path) for each in stage.deps}
        assert all(deps & {path, *path.parents} for path in read if isinstance(path, Path)), name
        assert all(Path(each.def_path).is_relative_to(job.output) for each in stage.outs), name
