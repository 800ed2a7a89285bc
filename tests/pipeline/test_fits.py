"""A fit's key holds what can change a weight and nothing else, and a fit is made once."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from preparing import first_fit, training_job

from harlab.inference import Model
from harlab.pipeline import cache
from harlab.pipeline.compose import compose
from harlab.pipeline.experiments import run_experiment
from harlab.pipeline.fits import NotStored, fits_of, make_fits
from harlab.pipeline.progress import progress
from harlab.storage import write_json
from harlab.training.weights import Weights

TINY = ["model=everyday", "task=daily_life", "dataset=[wisdm]", "seeds=[0]", "workers=1"]
TINY += ["model.epochs=1", "model.windows_per_epoch=128"]
OF_TRAINING = "augment|channels|conventions|features|models|training|windows/(__init__|window_set)"


@pytest.fixture
def here(empty_workspace, monkeypatch):
    monkeypatch.chdir(empty_workspace.folder)
    monkeypatch.setenv("HARLAB_MIRROR", str(empty_workspace.mirror))
    return empty_workspace


def key(*overrides):
    return first_fit(compose([*TINY, *overrides])).key


@pytest.mark.parametrize(
    "override",
    [
        "dataset.wisdm.credit=Reworded",
        "task.met_values.light=2.9",
        "task.activities.walking.met=3.5",
        "task.activities.walking.bout_seconds=99",
        "+model.cut=Reworded",
        "features=wisdm43",
        "seeds=[0,3]",
        "workers=2",
        "export.int8=false",
        "window.max_gap=1.001",  # Other settings, but the same windows.
    ],
)
def test_what_cannot_change_a_weight_is_not_in_the_key(in_workspace, override):
    assert key(override) == key()


@pytest.mark.parametrize(
    "override",
    [
        "model.optimizer.lr=0.1",
        "+model.start=1",
        "seeds=[1]",
        "window.overlap=0.6",
        "split.shuffle_seed=1",
        "augment.seed=1",
        "gyroscope=false",
        "+trainer.precision=bf16-mixed",
    ],
)
def test_what_can_is(in_workspace, override):
    assert key(override) != key()


def test_the_code_in_a_key_is_that_of_training_alone(in_workspace):
    for file in Path("conf/model").glob("*.yaml"):
        job = training_job(compose([f"model={file.stem}"]))
        others = [name for name in job.code.files if not re.match(f"harlab/({OF_TRAINING})", name)]
        assert others == [], file.stem
        network = {"pytorch-lightning"} if "trainer" in job.settings else set()
        assert set(job.code.libraries) == {"numpy", "scikit-learn", "torch", *network}


def test_training_imports_no_runner_reader_scorer_or_plot():
    script = """
import importlib, json, pkgutil, sys
for package in ("training", "models", "features", "augment"):
    path = importlib.import_module(f"harlab.{package}").__path__
    for module in pkgutil.iter_modules(path, f"harlab.{package}."):
        importlib.import_module(module.name)
print(json.dumps(list(sys.modules)))
"""
    loaded = json.loads(subprocess.check_output([sys.executable, "-c", script]))
    own = {name.split(".")[1] for name in loaded if name.startswith("harlab.")}
    training = {"training", "models", "features", "augment", "windows"}
    assert own == training | {"channels", "compat", "conventions", "errors", "storage"}
    assert not {"onnxruntime", "mlflow", "dvc"} & set(loaded)


def test_a_fit_is_trained_once_and_stamped_anew(here, capsys):
    first = run_experiment(compose(TINY), Path("first"), "first")
    assert "first: training seed 0" in capsys.readouterr().out
    stamps = ["task.activities.walking.met=3.5", "dataset.wisdm.credit=Reworded", "seeds=[0,1]"]
    second = run_experiment(compose([*TINY, *stamps]), Path("second"), "second")
    assert re.findall(r"training seed (\d)", capsys.readouterr().out) == ["1"]
    assert second.predictions(0).equals(first.predictions(0))
    info = Model(second.model_file).info
    assert info.activities["walking"]["met"] == 3.5
    assert info.provenance["datasets"]["wisdm"]["credit"] == "Reworded"
    weights = Weights.load(second.model_file.with_name("weights.safetensors"))
    assert weights.provenance == info.provenance
    assert second.key != first.key


def test_kept_weights_give_the_whole_fit_again(here, capsys):
    (fit,) = fits = fits_of(training_job(compose(TINY)))
    with pytest.raises(NotStored, match="no fit of model"):
        make_fits(fits, 1, train=False)
    make_fits(fits, 1)
    write_json(Path("studies/mine/fits/keys.json"), {"only": fit.key})
    shutil.copy(fit.folder / "weights.safetensors", "studies/mine/fits/only.safetensors")
    trained = cache.checksums(fit.folder)
    shutil.rmtree(fit.folder)
    capsys.readouterr()
    make_fits(fits, 1, train=False)
    assert "epoch" not in capsys.readouterr().out
    assert {**cache.checksums(fit.folder), "fit.json": ""} == {**trained, "fit.json": ""}


def test_a_damaged_fit_is_trained_again(here):
    (fit,) = fits = fits_of(training_job(compose(TINY)))
    make_fits(fits, 1)
    weights = (fit.folder / "weights.safetensors").read_bytes()
    (fit.folder / "weights.safetensors").write_bytes(weights[:100])
    make_fits(fits, 1)
    assert (fit.folder / "weights.safetensors").read_bytes() == weights


def test_fits_that_dvc_brought_are_not_trained_again(workspace, monkeypatch, capsys):
    monkeypatch.chdir(workspace.folder)
    shutil.rmtree(".harlab/fits")
    run_experiment(compose(["model=naive_bayes"]), Path("result"), "again")
    assert "training" not in capsys.readouterr().out


def test_content_is_the_values_and_not_the_bytes(tmp_path):
    table, digests = pd.DataFrame({"person": ["a", "b"], "target": [0, 1]}), []
    for rows, compression in ((table, "snappy"), (table, "gzip"), (table[::-1], "gzip")):
        (folder := tmp_path / str(len(digests))).mkdir()
        rows.to_parquet(folder / "index.parquet", compression=compression, index=False)
        np.save(folder / "windows.npy", np.zeros(3))
        digests.append(cache.content_digest(folder))
    assert digests[0] == digests[1] != digests[2]


def test_the_time_left_follows_each_models_cost_and_the_pace_so_far(
    tmp_path, monkeypatch, checkout
):
    monkeypatch.setattr("joblib.cpu_count", lambda: 2)
    published = pd.read_csv(checkout / "reports/leaderboard.csv", index_col="model")["fit_seconds"]
    fits = {tmp_path / f"{name}{n}": name for name in ("hybrid", "upright") for n in range(4)}
    assert progress(fits) == "Progress: 0 of 8 fits"
    for folder in list(fits)[:4]:  # Ten times as slow as the published run.
        write_json(folder / "fit.json", {"total_seconds": 10 * (published["hybrid"] + 6)})
    minutes = np.ceil(10 * 4 * (published["upright"] + 6) / 2 / 60)
    assert progress(fits) == f"Progress: 4 of 8 fits, about {minutes:.0f} min left"
