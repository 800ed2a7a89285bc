"""The final fit: what it learns from, for how long, and what `harlab export` refuses."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from preparing import learner_of

import harlab
from harlab.cli import main
from harlab.errors import HarlabError
from harlab.evaluation.folds import ran_every_fold
from harlab.experiments.preparation import Preparation
from harlab.experiments.refit import best_of, export_result
from harlab.experiments.run import run_experiment, training_of
from harlab.pipeline.compose import compose
from harlab.results import Result
from harlab.runtime import Graph
from harlab.storage import read_json
from harlab.training.loop import Training
from harlab.training.networks import NetworkLearner
from harlab.windows.window_set import WindowSet

LAB = ["dataset=[lab]", "task=labels", "split=leave_one_subject_out", "workers=1"]
PATTERN = "{person}/{activity}.csv"
OWN_MODULE = """
from sklearn.naive_bayes import GaussianNB


def estimator(file):
    return GaussianNB()
"""
OWN_MODEL = """
_target_: harlab.training.classic.ClassicLearner
estimator: {_target_: refitted.estimator, file: amount.txt}
"""


@pytest.fixture
def lab(add_dataset, record):
    """Three people, of whom only the last ran."""
    for person in (1, 2, 3):
        for name in ["sitting", "walking", "running"][: 2 + (person == 3)]:
            record(Path(f"lab/p{person}/{name}.csv"), name, person, seconds=12)
    add_dataset("lab")


def trained(*overrides):
    return run_experiment(compose([*LAB, "seeds=[0]", *overrides]), Path("result"), "model")


def test_a_sweep_ends_with_its_best_model_trained_on_everyone(lab, capsys):
    main(["train", "-m", "model=gradient_boosting,naive_bayes", *LAB])
    output, (sweep,) = capsys.readouterr().out, Path("sweeps").iterdir()
    model, board = Path(output.split()[-1]), pd.read_csv(sweep / "comparison.csv").iloc[0]
    assert list(sweep.glob("*/export")) == [model.parent] == [sweep / "1/export"]
    assert (sweep / "1/seed_0/model.onnx").exists()
    (cached,) = Path(".harlab/window").glob("*/")  # The final fit prepares nothing anew.
    windows = WindowSet.load(cached)
    assert (Graph(model).predict(windows.values).argmax(1) == windows.index["target"]).all()
    provenance = read_json(model.with_name("metadata.json"))["provenance"]
    assert provenance["datasets"]["lab"]["people"] == ["p1", "p2", "p3"]
    assert provenance["trained_on"] == {"people": 3, "windows": len(windows.index)}
    assert provenance["cross_validated"]["accuracy"] == pytest.approx(board["accuracy_mean"], 1e-5)
    assert board["accuracy_mean"] < 1
    for case in read_json(model.with_name("golden.json"))["cases"]:
        assert Graph(model).run(np.float32([case["window"]]))[0].tolist() == case["probabilities"]
    main(["train", "--resume", str(sweep)])
    output = capsys.readouterr().out
    assert "training" not in output and Path(output.split()[-1]) == model


def test_some_folds_give_the_command_that_exports_with_the_settings_of_then(lab, capsys):
    main(["train", "model=naive_bayes", *LAB, "seeds=[1]", "window.seconds=2"])
    (command,) = re.findall(r"`harlab (export .*)`", capsys.readouterr().out)
    assert not list(Path().glob("sweeps/*/0/export"))
    shutil.rmtree("conf")
    main(command.split())
    info = Graph(capsys.readouterr().out.split()[-1]).info
    score = info.provenance["cross_validated"]
    assert (info.window_samples, score["seeds"], score["folds"], score["people"]) == (
        100,
        [1],
        3,
        1,
    )
    (result,) = map(Result.load, Path().glob("sweeps/*/0"))
    seeds = [[0, 1, 2], [3, 1, 5], [0, 1, 3]]
    assert [ran_every_fold(replace(result, seeds=each)) for each in seeds] == [True, True, False]


def test_trees_export_though_their_thresholds_lie_on_training_windows(in_workspace, tmp_path):
    experiment = compose(["model=gradient_boosting", "seeds=[0]"])
    export_result(run_experiment(experiment, tmp_path / "result", "trees"))
    checks = read_json(tmp_path / "result/export/export.json")["parity"]
    assert [each["label_agreement"] for each in checks] == [1, 1, 1]


def curves(best, length):
    return [{"epoch": n, "val_loss": abs(n - best)} for n in range(1, length + 1)]


@pytest.mark.parametrize(
    ("patience", "best", "epochs"), [(3, [2, 9, 4], 4), (3, [2, 5], 4), ("null", [2, 9, 4], None)]
)
def test_a_network_trains_for_the_median_of_the_best_epochs(in_workspace, patience, best, epochs):
    learner = learner_of(compose([f"model.patience={patience}"]))
    assert learner.final_trainer([curves(n, n + 3) for n in best]).get("max_epochs") == epochs


def test_a_network_keeps_its_schedule_and_sees_every_window_and_copy(lab, monkeypatch, capsys):
    rates, sizes = [], []
    step, size = Training.training_step, NetworkLearner.epoch_size

    def noting_rate(self, batch):
        rates.append(self.trainer.optimizers[0].param_groups[0]["lr"])
        return step(self, batch)

    def noting_size(self, fold):
        sizes.append(len(fold.train))
        return size(self, fold)

    monkeypatch.setattr(Training, "training_step", noting_rate)
    monkeypatch.setattr(NetworkLearner, "epoch_size", noting_size)
    schedule = "{_target_:harlab.training.schedules.warm_up_then_decay,_partial_:true,steps:1}"
    experiment = compose(
        [*LAB, "model.epochs=10", "model.patience=1", f"+model.schedule={schedule}"]
    )
    training = training_of(experiment, "model", Preparation(experiment))
    training.write_final_fit(Path("fit"), [curves(3, 4)])
    assert rates == pytest.approx([0.001, 0.0009, 0.0008])
    assert sizes == [len(training.pool.windows.values) + len(training.pool.copies.values)]
    assert len(training.pool.copies.values) and "validation" not in capsys.readouterr().out


def test_a_fine_tuned_model_keeps_its_origin(lab):
    brief = ["model.epochs=1", "model.from_nothing.epochs=1", "model.windows_per_epoch=32"]
    export_result(result := trained("experiment=fine_tune", *brief))
    before, after = Graph(result.model_file).info, Graph("result/export/model.onnx").info
    assert after.provenance["started_from"] == before.provenance["started_from"]
    assert after.provenance["epochs"] == 1 and Path("result/export/weights.safetensors").exists()
    as_good = replace(result, folder=shutil.copytree(result.folder, Path("twin.from_nothing")))
    assert best_of([as_good, result]) is result


def test_it_runs_the_module_that_was_scored_and_refuses_what_has_changed(lab, record, monkeypatch):
    monkeypatch.syspath_prepend(Path.cwd())
    files = {"refitted.py": OWN_MODULE, "conf/model/own.yaml": OWN_MODEL, "amount.txt": "1"}
    for name, text in files.items():
        Path(name).write_text(text)
    result = trained("model=own")
    Path("refitted.py").write_text("raise RuntimeError")
    export_result(result)
    exported = Path("result/export/model.onnx").read_bytes()
    with pytest.raises(HarlabError, match="other windows than were scored"):
        export_result(replace(result, classes=result.classes[::-1]))
    record(Path("lab/p1/running.csv"), "running")
    with pytest.raises(
        HarlabError, match="result cannot be exported: the data set lab has changed"
    ):
        export_result(result)
    Path("amount.txt").write_text("2")
    with pytest.raises(HarlabError, match=r"amount\.txt has changed"):
        export_result(result)
    assert Path("result/export/model.onnx").read_bytes() == exported


def test_a_result_from_python_exports_unless_it_was_made_from_arrays(lab):
    loaded = harlab.load_windows(Path("lab"), task="labels", pattern=PATTERN)
    arrays = harlab.Windows(loaded.X, loaded.y, loaded.people, loaded.rate)
    for name, data in {"loaded": loaded, "given": arrays}.items():
        harlab.evaluate(["naive_bayes"], data, "leave_one_subject_out", seeds=[0], folder=name)
    main(["export", "loaded/naive_bayes"])
    assert Path("loaded/naive_bayes/export/golden.json").exists()
    with pytest.raises(SystemExit, match="made from arrays"):
        main(["export", "given/naive_bayes"])
