import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import torch
from preparing import prepare

from harlab.errors import HarlabError
from harlab.experiments.run import run_experiment
from harlab.export.bundle import write_bundle
from harlab.pipeline.compose import compose
from harlab.pipeline.networks import load_network
from harlab.runtime import Graph
from harlab.training.weights import Weights
from harlab.windows.window_set import WindowSet

pytestmark = pytest.mark.usefixtures("in_workspace")
FAST = ["seeds=[0]", "model.batch_size=32"]


def trained(folder, *overrides):
    experiment = compose([*FAST, *overrides])
    return run_experiment(experiment, folder / "result", "model"), prepare(experiment).windows


def test_it_stops_after_its_patience_and_keeps_the_best_epoch(tmp_path):
    result, folder = trained(
        tmp_path, "model=hybrid", "model.patience=2", "model.optimizer.lr=0.02"
    )
    losses = [point["val_loss"] for point in result.fit(0)["curves"]]
    assert len(losses) == np.argmin(losses) + 1 + 2 < 30
    rows = result.predictions(0, "validation")
    network = load_network(result.model_file.with_name("weights.safetensors"))
    windows = torch.from_numpy(WindowSet.load(folder).values[rows["window"]])
    loss = network.loss(windows, torch.tensor(rows["target"].to_numpy()))
    assert loss.item() == pytest.approx(min(losses), rel=1e-4)


def test_the_export_loads_and_goes_on_training_as_the_manual_says(tmp_path, checkout, monkeypatch):
    result, folder = trained(tmp_path, "model=upright", "model.epochs=1", "gyroscope=false")
    export, windows = tmp_path / "data/models/upright/seed_0", WindowSet.load(folder)
    export.mkdir(parents=True)
    write_bundle(result, windows, export, int8=False)
    (tmp_path / "data/windows").symlink_to(folder.resolve())
    monkeypatch.chdir(tmp_path)
    network, some = load_network(export / "weights.safetensors"), windows.values[:16]
    expected = Graph(export / "model.onnx").predict(some)
    np.testing.assert_allclose(network(torch.tensor(some)).softmax(1).detach(), expected, atol=1e-4)
    (code,) = re.findall(
        r"```python\n(.*?)```", (checkout / "docs/models.md").read_text(), re.DOTALL
    )
    exec(code, names := {})
    assert not torch.equal(names["network"].network.head.weight, network.network.head.weight)


def test_a_file_can_name_no_code_but_a_networks_parts(tmp_path):
    result, _ = trained(tmp_path, "model=hybrid", "model.epochs=1")
    weights, file = Weights.load(result.model_file.with_name("weights.safetensors")), tmp_path / "w"
    for target in ("os.mkdir", "harlab.models.hybrid.torch.save", "harlab.storage.write_text"):
        network = {"_target_": target, "_args_": [str(tmp_path / "made")]}
        replace(weights, settings={"network": network}).save(file)
        with pytest.raises(HarlabError, match=f"is built from {target}"):
            load_network(file)
    assert not (tmp_path / "made").exists()
    replace(weights, tensors={}).save(file)
    with pytest.raises(HarlabError, match="does not fit its network"):
        load_network(file)
    for bad in (result.model_file, Path("missing")):
        with pytest.raises(HarlabError, match="not a file of weights"):
            load_network(bad)
