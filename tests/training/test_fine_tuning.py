"""Fine-tuning on simulated recordings, by the guide's own commands where it has them."""

import json
import re
import shlex
import shutil
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import torch
from preparing import first_fit
from workspaces import Workspace

from harlab.cli import main
from harlab.errors import HarlabError
from harlab.experiments.run import run_experiment
from harlab.experiments.sweep import Sweep
from harlab.experiments.verdict import fine_tuning_verdict
from harlab.inference import Model
from harlab.pipeline.compose import compose
from harlab.pipeline.fine_tuning import baselines_of, weights_file
from harlab.pipeline.networks import load_network
from harlab.pipeline.workspace import create_workspace
from harlab.storage import sha256_of
from harlab.training.distillation import synthetic_motion

BRIEFLY = ["model.epochs=1", "model.from_nothing.epochs=1", "model.windows_per_epoch=1280"]
UNCHANGED = ["model.epochs=1", "model.windows_per_epoch=16", "model.optimizer.lr=0"]


@pytest.fixture
def guide(checkout):
    text = (checkout / "docs/fine-tuning.md").read_text("utf-8")
    return {kind: re.findall(rf"```{kind}\n(.*?)```", text, re.S) for kind in ("yaml", "sh")}


@pytest.fixture
def follow(guide, record):
    """Put the guide's files into the workspace."""

    def write():
        for activity in ("sitting", "walking", "running"):
            for number in (1, 2):
                file = Path(f"recordings/mine/p1/{activity}_{number}.csv")
                record(file, activity, 900 + number, seconds=20)
        for name, text in zip(["dataset/mine", "task/pace"], guide["yaml"], strict=True):
            Path(f"conf/{name}.yaml").write_text(text)

    return write


@pytest.fixture
def mine(tmp_path, monkeypatch, follow):
    create_workspace(tmp_path)
    monkeypatch.chdir(tmp_path)
    follow()
    return lambda *overrides: compose(["experiment=fine_tune", "dataset=[mine]", *overrides])


def fitted(experiment):
    fit = first_fit(experiment)
    pool = fit.pool()
    return fit.learner().fit(pool.fold(fit.split), 0, experiment.trainer), pool.windows


@pytest.mark.slow
def test_the_guide_leads_from_one_persons_files_to_the_phone(
    guide, follow, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    models, printed = [], []
    for command, *words in (shlex.split(x) for block in guide["sh"] for x in block.splitlines()):
        if command == "cd":
            monkeypatch.chdir(*words)
            follow()
        elif words[0] != "app" or shutil.which("node"):
            assert command == "harlab"
            words = [each.replace("MODEL", models[0]) if models else each for each in words]
            main([*words, *BRIEFLY * (words[0] == "train")])
            printed.append(capsys.readouterr().out)
            models += re.findall(r"(?m)^fine_tuned: (sweeps\S+)", printed[-1])
    first, other_classes, from_own = map(Model, models)
    assert (first.info.classes, other_classes.info.classes) == (
        Model().info.classes,
        ["calm", "hurried"],
    )
    assert first.info.fine_activities == Model().info.fine_activities
    assert "new people may score less" in printed[1]
    assert re.search(r"gets \d+ wrong, the untouched model \d+, and training from", printed[1])
    assert "no recordings of stairs, cycling, vehicle, chores" in printed[1]
    assert "walking" in printed[2]
    assert "marked leaky: its pretrained model has seen 1 of the 1 test people" in printed[-1]
    if shutil.which("node"):
        assert sha256_of(first.path) in map(sha256_of, Path("site").glob("*.onnx"))

    origins = [weights_file("shipped"), weights_file(models[0])]
    for model, origin in zip((first, from_own), origins, strict=True):
        assert model.info.provenance["started_from"]["sha256"] == sha256_of(origin)
    assert "study" not in json.dumps(from_own.info.provenance)
    runs = [
        run for run in Workspace(Path.cwd(), Path()).runs() if run.data.tags["level"] == "model"
    ]
    logged = {
        (r.info.run_name.split(", ")[-1], r.data.params.get("model.origin_sha256")) for r in runs
    }
    assert len(runs) == 9
    assert ("fine_tuned (leaky)", sha256_of(origins[0])) in logged
    assert ("fine_tuned: from_nothing (leaky)", None) in logged
    tested = [each.predictions(0)["window"].tolist() for each in Sweep.all()[0].results()]
    assert tested[0] == tested[1] == tested[2]


def test_the_shipped_weights_are_those_of_the_shipped_file():
    torch.manual_seed(0)
    windows = synthetic_motion(torch.tensor([0, 0.6, 0.8, 0, 0, 0]).expand(64, 150, 6), 50)
    answers = load_network(weights_file("shipped"))(windows).softmax(1).detach()
    np.testing.assert_allclose(answers, Model().predict_finest(windows.numpy()), atol=0.02)


@pytest.mark.parametrize("task", ["daily_life", "met"])
def test_the_zero_shot_baseline_predicts_as_the_shipped_model(mine, task):
    untouched, windows = fitted(baselines_of(mine(f"task={task}"))["untouched"])
    expected = Model().predict(windows.values)
    np.testing.assert_allclose(untouched.predict(windows.values), expected, atol=0.02)


def test_it_starts_from_the_pretrained_weights_and_the_baseline_does_not(mine):
    shipped = load_network(weights_file("shipped")).network
    own = fitted(mine(*UNCHANGED))[0].network.network
    assert all(map(torch.equal, own.parameters(), shipped.parameters()))
    afresh = baselines_of(mine(*UNCHANGED, "model.from_nothing.epochs=1"))["from_nothing"]
    assert not torch.allclose(
        fitted(afresh)[0].network.network.head.weight, shipped.head.weight, atol=0.1
    )


def test_a_new_class_starts_as_the_one_that_it_is_taken_for(mine):
    # As many classes as the origin has, so that the head's shape cannot tell.
    classes = {"fast": "running", "slow": "sitting"} | {f"c{n}": f"l{n}" for n in range(6)}
    listed = ", ".join(f"{name}: [{label}]" for name, label in classes.items())
    Path("conf/task/odd.yaml").write_text(f"name: odd\nclasses: {{{listed}, walking: [walking]}}")
    head = fitted(mine("task=odd", *UNCHANGED))[0].network.network.head.weight
    shipped, names = (
        load_network(weights_file("shipped")).network,
        list(Model().info.fine_activities),
    )
    rows = [names.index(name) for name in ("running", "still", "walking")]
    assert torch.equal(head[[0, 1, 8]], shipped.head.weight[rows])


def test_self_distillation_keeps_the_predictions_on_motion_that_was_not_recorded(mine):
    hard = ["model.epochs=1", "model.windows_per_epoch=5120", "model.optimizer.lr=0.01"]

    def agreement(rehearsal):
        model, windows = fitted(mine(*hard, f"model.rehearsal={rehearsal}"))
        other = synthetic_motion(torch.tensor(windows.values).repeat(8, 1, 1), 50).numpy()
        return np.mean(model.predict(other).argmax(1) == Model().predict(other).argmax(1))

    assert agreement(1) > agreement(0) + 0.1


@pytest.mark.parametrize("model", ["hybrid", "mhart_small", "mini_rocket", "two_level"])
def test_any_network_can_be_fine_tuned(mine, tmp_path, model):
    briefly = ["model.epochs=1", "seeds=[0]", "split=few_people", "dataset=[mine]"]
    origin = run_experiment(compose([f"model={model}", *briefly]), tmp_path / "origin", "origin")
    tuned, _ = fitted(mine("task=pace", f"model.origin={origin.model_file}", *UNCHANGED))
    before = dict(load_network(weights_file(str(origin.model_file))).named_parameters())
    kept = [torch.equal(each, before[name]) for name, each in tuned.network.named_parameters()]
    assert 0 < kept.count(False) <= 4
    assert tuned.predict(np.ones((2, 150, 6), np.float32)).shape == (2, 2)
    with pytest.raises(HarlabError, match="takes only windows of 3 s; for other lengths start"):
        fitted(mine("window.seconds=1", f"model.origin={origin.model_file}"))


def test_on_three_people_the_last_line_is_the_model_fine_tuned_on_everyone(mine, record, capsys):
    for person, activity in product((2, 3), ("sitting", "walking", "running")):
        record(Path(f"recordings/mine/p{person}/{activity}_1.csv"), activity, person, seconds=20)
    untrained = [*UNCHANGED, "model.from_nothing.epochs=1"]
    main(["train", "experiment=fine_tune", "dataset=[mine]", *untrained])
    printed = capsys.readouterr().out
    provenance = Model(printed.split()[-1]).info.provenance
    assert provenance["datasets"]["mine"]["people"] == ["p1", "p2", "p3"]
    assert provenance["started_from"]["shipped"] and "harlab export" not in printed


def test_clips_of_a_second_are_fine_tuned_on_and_none_is_called_unrecorded(mine, record, tmp_path):
    shutil.rmtree("recordings/mine")
    for person, activity, clip in product((1, 2, 3), ("sitting", "walking", "running"), range(4)):
        if activity != "running" or person == 1:
            file = Path(f"recordings/mine/p{person}/{activity}_{clip}.csv")
            record(file, activity, 10 * person + clip, seconds=2)
            pd.read_csv(file)[:42].to_csv(file, index=False)
    experiment = mine("window.seconds=1", "seeds=all", "workers=1", *BRIEFLY)
    result = run_experiment(experiment, tmp_path / "tuned", "tuned")
    assert Model(result.model_file).info.window_samples == 50
    assert (result.all_test_predictions().eval("target == predicted")).mean() > 0.8
    for seed in result.seeds:
        *_, last = fine_tuning_verdict(replace(result, seeds=[seed]))
        assert "no recordings of stairs, cycling" in last and "running" not in last


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("model.origin=nowhere.onnx", "there is no nowhere.onnx"),
        ("model.origin=conf", "conf has no weights.safetensors"),
        ("model.origin=params.yaml", "not a file of weights"),
        ("window.rate=25", "another rate; add window.rate=50$"),
        ("frame=device", "do not fit these settings"),
        ("model.rehearsal=-1", "rehearsal takes a number from 0 up"),
    ],
)
def test_what_cannot_work_is_named(mine, override, message):
    with pytest.raises(HarlabError, match=message):
        fitted(mine(override))


def test_later_is_by_the_clock_and_not_the_name(mine):
    for number, day in ((1, "2024-03-02"), (2, "2024-03-01")):
        table = pd.read_csv(file := f"recordings/mine/p1/walking_{number}.csv")
        times = pd.Timestamp(day) + pd.to_timedelta(table.pop("Time (s)"), "s")
        table.assign(time=times)[: 400 * (number + 1) - 200].to_csv(file, index=False)
    fit = first_fit(mine())
    index, split = fit.pool().windows.index, fit.split
    walks = index[index["label"] == "walking"]
    shorter = walks["segment"] == walks["segment"].value_counts().idxmin()
    assert set(walks.index[shorter]) == set(split.test) & set(walks.index)


def test_another_split_says_how_to_use_one_person(mine):
    with pytest.raises(HarlabError, match="split=few_people takes any number"):
        first_fit(compose(["dataset=[mine]"]))
