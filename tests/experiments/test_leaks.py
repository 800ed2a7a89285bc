"""A model is not scored on people whom its search or its origin saw, or else it is marked leaky."""

import json
import runpy
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import safetensors.numpy
from workspaces import Workspace

import harlab
from harlab.cli import main
from harlab.conventions import WEIGHTS_NOTE
from harlab.errors import HarlabError
from harlab.experiments.refit import export_result
from harlab.experiments.run import baseline_results, run_experiment
from harlab.export.seen import records_of, seen_by_weights, seen_windows
from harlab.pipeline.compose import compose
from harlab.pipeline.fine_tuning import weights_file
from harlab.pipeline.migration import migrate_files
from harlab.pipeline.networks import load_network
from harlab.results import Result
from harlab.runtime import Graph
from harlab.training.graphs import NotExportable
from harlab.windows.window_set import Problem, WindowSet

LAB = ["dataset=[lab]", "task=labels", "split=leave_one_subject_out", "augment=none", "workers=1"]
TINY = """
_target_: harlab.training.networks.NetworkLearner
network: {_target_: harlab.models.plain_cnn.PlainCnn, _partial_: true, filters: [4], kernels: [3],
  strides: [2], label_smoothing: 0}
optimizer: {_target_: torch.optim.Adam, _partial_: true}
epochs: 1
batch_size: 16
"""
TUNED = ["model=fine_tuned", "model.epochs=1", "model.from_nothing.epochs=1", "model.rehearsal=0"]
TUNED += ["model.windows_per_epoch=16"]
OLD_SEARCH = "# The best of 3 trials, by the validation people of seed 0.\ndefaults: [knn,_self_]\n"


def simulated(people, name="mine", sha256="a", samples=50, rate=50, **source):
    """Windows and sources. `people` gives each subject the seed of their simulated recording."""
    signals = [np.random.default_rng(seed).normal(size=(1000, 3)) for seed in people.values()]
    values = np.float32(signals).reshape(-1, samples, 3)
    index = pd.DataFrame({"dataset": name, "subject": np.repeat(list(people), 1000 // samples)})
    problem = Problem("labels", ["a"], ["x", "y", "z"], rate, samples, samples)
    about = {"sha256": sha256, "simulated": False, "cohort": name, "credit": ""} | source
    return WindowSet(problem, values, index.assign(person=index["subject"])), {name: about}


def seen_among(records, people, **about):
    windows, sources = simulated(people, **about)
    return "".join(windows.index["subject"][seen_windows(records, windows, sources)].unique())


SAME, OTHERS, RENAMED = ({"1": 1, "2": 2, "3": 3}, {"1": 4, "2": 5, "3": 6}, {"x": 3, "y": 1})


@pytest.mark.parametrize(
    ("people", "about", "seen"),
    [
        (SAME, {}, "12"),
        (SAME, {"name": "copy", "sha256": "b", "samples": 125}, "12"),
        (SAME, {"name": "copy", "rate": 25}, "12"),
        (RENAMED, {"name": "copy", "sha256": "b"}, "y"),
        (RENAMED, {"name": "copy", "rate": 25}, "xy"),
        (OTHERS, {"sha256": "b"}, ""),
        (OTHERS, {"name": "theirs", "sha256": "b"}, ""),
        (OTHERS, {"name": "theirs", "sha256": "b", "rate": 25}, ""),
        (OTHERS, {"name": "next_day", "sha256": "b", "cohort": "mine"}, "12"),
        (OTHERS | {"1": 1}, {"sha256": "b"}, "12"),
        (OTHERS | {"x": 1}, {"sha256": "b"}, "x"),
    ],
)
def test_people_are_known_by_their_samples_and_not_by_a_common_name(people, about, seen):
    windows, sources = simulated(SAME)
    assert seen_among(records_of(windows, np.arange(40), sources), people, **about) == seen


def test_sensors_at_rest_are_not_taken_for_each_other():
    (ours, sources), (theirs, others) = simulated(SAME), simulated(OTHERS, sha256="b")
    ours.values[:], theirs.values[:] = 1, 1
    ours.values[0] = np.random.default_rng(0).normal(size=(50, 3))
    assert not seen_windows(records_of(ours, np.arange(60), sources), theirs, others).any()


def test_the_shipped_model_has_seen_any_download_of_its_sets_and_no_other(checkout):
    records = seen_by_weights(weights_file("shipped"))
    credit = compose(["dataset=[uci_har]"], checkout).dataset["uci_har"].credit
    assert seen_among(records, SAME, name="uci_har") == "123"
    assert seen_among(records, SAME, name="copy", credit=credit) == "123"
    assert seen_among(records, SAME, name="uci_har", simulated=True) == ""
    assert seen_among(records, SAME) == seen_among(records, SAME, name="pamap2", credit="x") == ""


def earlier(model="hybrid", name="mine", **source):
    about = {"sha256": "a", "simulated": False, "cohort": name, "credit": "ours"} | source
    return {"model": model, "datasets": {name: about}}


@pytest.mark.parametrize(
    ("provenance", "about", "seen"),
    [
        (earlier(), {}, "123"),
        (earlier(), {"sha256": "b"}, "123"),
        (earlier(), {"name": "copy"}, "123"),
        (earlier(), {"name": "in_the_same_archive", "credit": "theirs"}, ""),
        (earlier(), {"name": "theirs", "sha256": "b"}, ""),
        (earlier(people=["1", "9"]), {"sha256": "b"}, "1"),
        (earlier(name="later", sha256="b") | {"started_from": earlier()}, {}, "123"),
        (earlier("hybrid_searched"), {"name": "theirs", "sha256": "b"}, "123"),
        ({}, {}, "123"),
    ],
)
def test_earlier_weights_are_clean_only_where_their_record_shows_it(
    tmp_path, provenance, about, seen
):
    note = {WEIGHTS_NOTE: json.dumps({"provenance": provenance})}
    safetensors.numpy.save_file({}, file := tmp_path / "weights.safetensors", note)
    assert seen_among(seen_by_weights(file), SAME, **about) == seen


@pytest.fixture
def lab(add_dataset, record):
    """Four simulated people. Return a function that trains."""
    Path("conf/model/tiny.yaml").write_text(TINY)
    for name, first in (("lab", 0), ("other", 10)):
        for person in range(4):
            for label in ("sitting", "walking"):
                record(Path(f"{name}/{person}/{label}.csv"), label, first + person, seconds=9)
        add_dataset(name)
    return lambda name, *more: run_experiment(compose([*LAB, *more]), Path(name), name)


def people_of(result):
    return set(result.all_test_predictions()["person"])


def test_a_searched_model_is_scored_on_the_people_whom_the_search_left(lab, capsys):
    main(["search", "model=naive_bayes", *LAB, "seeds=[2]", "--trials", "2"])
    held_out, model = lab("own", "model=naive_bayes", "seeds=[2]"), "model=naive_bayes_searched"
    result = lab("all", model)
    assert (result.leaky, result.seeds, people_of(result)) == (False, [2], people_of(held_out))
    assert "all: only 1 of the 4 test people are scored" in capsys.readouterr().out
    listed = lab("listed", model, "seeds=[1,2]")
    assert listed.leaky and listed.seeds == [1, 2]
    assert Graph(listed.model_file).info.provenance["leaky"]
    assert "listed is marked leaky: its search has seen 1 of the 2 test" in capsys.readouterr().out
    pooled = lab("pooled", model, "dataset=[lab,other]", "split=subject_folds", "split.folds=2")
    assert not pooled.leaky and pooled.seeds == [0, 1]
    assert people_of(pooled) == people_of(held_out) | {f"other/{number}" for number in range(4)}
    main(["search", model, *LAB, "--space", "naive_bayes", "--trials", "1"])
    assert lab("twice", f"{model}_searched", "seeds=[0]").leaky


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
@pytest.mark.parametrize(("seeds", "is_leaky"), [("all", True), ([0], False)])
def test_the_pipeline_marks_a_searched_model_on_other_folds(lab, monkeypatch, seeds, is_leaky):
    monkeypatch.setattr("joblib.cpu_count", lambda: 1)
    name, split = "naive_bayes_searched", "leave_one_subject_out"
    chosen = {"datasets": ["lab"], "task": "labels", "split": split, "augment": "none"}
    Workspace(Path(), Path()).edit("params.yaml", seeds=seeds, models=[name], **chosen)
    main(["search", "model=naive_bayes", "--trials", "1"])
    stages = ["plan", "download lab", "resample lab", "window", "split", "augment", "features"]
    for words in map(str.split, [*stages, f"train {name}", f"package {name}"]):
        monkeypatch.setattr("sys.argv", words)
        runpy.run_module(f"harlab.stages.{words[0]}", run_name="__main__")
    assert Result.load(f"data/models/{name}").leaky == is_leaky


def test_an_earlier_search_is_leaky_under_any_name(lab):
    for name in ("knn_searched", "renamed"):
        Path(f"conf/model/{name}.yaml").write_text(OLD_SEARCH)
    quick = ["seeds=[0]", "model.estimator.n_neighbors=1"]
    assert "did not record whom it saw" in lab("old", "model=knn_searched", *quick).leak
    assert not lab("vouched", "model=knn_searched", "+model.seen=null", *quick).leaky
    for _ in range(2):
        migrate_files(Path("conf"))
    assert lab("renamed", "model=renamed", *quick).leaky
    with pytest.raises(HarlabError, match="seen of knn is damaged; run its search again"):
        lab("damaged", "model=knn", "+model.seen=[1]")


@pytest.fixture
def no_graphs(monkeypatch):
    """An export to ONNX takes most of a tiny network's time."""

    def refuse(*_):
        raise NotExportable("it is a test")

    monkeypatch.setattr("harlab.training.fit.working_graph", refuse)
    monkeypatch.setattr("harlab.pipeline.fits.Training.check", lambda _: None)


def test_a_chain_of_fine_tuning_remembers_a_folds_people(lab, no_graphs):
    def marks(result):
        baselines = baseline_results(result.folder)
        assert all(people_of(each) == people_of(result) for each in baselines.values())
        return result.leaky, baselines["untouched"].leaky, baselines["from_nothing"].leaky

    origin = lab("origin", "model=tiny", "seeds=[1]")
    between = lab("between", *TUNED, "model.origin=origin/seed_1", "dataset=[other]", "seeds=[0]")
    assert marks(between) == (False, False, False)
    honest = lab("honest", *TUNED, "model.origin=between/seed_0")
    assert marks(honest) == (False, False, False) and people_of(honest) == people_of(origin)
    leaky = lab("leaky", *TUNED, "model.origin=between/seed_0", "seeds=[0]")
    assert marks(leaky) == (True, True, False)


def test_the_search_behind_an_origin_counts_for_its_baselines(lab, no_graphs):
    main(["search", "model=tiny", *LAB, "--trials", "1"])
    lab("origin", "model=tiny_searched", "dataset=[other]", "seeds=[0]")
    tuned = lab("tuned", *TUNED, "model.origin=origin/seed_0", "seeds=[1]")
    assert {each.leak for each in [tuned, *baseline_results(tuned.folder).values()]} == {
        "its search has seen 1 of the 1 test people"
    }


def test_a_final_fit_has_seen_everyone_also_when_python_loads_it(lab):
    export_result(lab("origin", "model=tiny", "seeds=[0]"))
    shutil.copytree("lab", "moved")
    network = load_network("origin/export/weights.safetensors")
    for folder, is_leaky in (("moved", True), ("other", False)):
        data = harlab.load_windows(folder, task="labels", pattern="{person}/{activity}.csv")
        brief = {"seeds": [0], "overrides": ["model.epochs=1", "augment=none"]}
        results = harlab.evaluate({"loaded": network}, data, "leave_one_subject_out", **brief)
        assert results["loaded"].leaky == is_leaky and not results["loaded"].export_fault
