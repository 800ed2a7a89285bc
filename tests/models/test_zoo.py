"""Every model and input trains, learns something, and exports to a graph that agrees with it."""

import json

import numpy as np
import onnx
import pandas as pd
import pytest
import torch
from preparing import prepare

from harlab.conventions import CHANNELS
from harlab.errors import HarlabError
from harlab.evaluation.scores import seed_scores
from harlab.experiments.run import run_experiment
from harlab.export.bundle import write_bundle
from harlab.export.parity import check_parity
from harlab.models.mhart import MHart
from harlab.models.network import Network, Standardise
from harlab.models.separable_cnn import SeparableConvolution
from harlab.pipeline.compose import compose
from harlab.runtime import Graph, ModelInfo
from harlab.storage import read_json
from harlab.windows.window_set import Problem, WindowSet

pytestmark = pytest.mark.usefixtures("in_workspace")

CLASSIC = [
    "logistic_regression",
    "knn",
    "svm",
    "random_forest",
    "naive_bayes",
    "mlp",
    "gradient_boosting",
    "extra_trees",
]
NETWORKS = [
    "separable_cnn",
    "hybrid",
    "raw_cnn",
    "mhart_small",
    "mhart_base",
    "mhart_deep",
    "cnn_lstm",
    "tcn",
    "inception_time",
    "resnet",
    "mini_rocket",
]
BRIEFLY = ["model.epochs=4", "model.batch_size=16"]


def train(folder, *overrides):
    experiment = compose(["seeds=[0]", *overrides])
    return run_experiment(experiment, folder, "model"), WindowSet.load(prepare(experiment).windows)


@pytest.mark.parametrize(
    "overrides",
    [
        *([f"model={name}"] for name in CLASSIC),
        *([f"model={name}", *BRIEFLY] for name in NETWORKS),
        ["model=generalist", "model.epochs=1", "model.min_steps_per_epoch=60"],
        *(
            ["model=random_forest", f"features={name}"]
            for name in ("wisdm43", "gravity_filtered", "raw")
        ),
    ],
    ids=" ".join,
)
def test_trains_and_exports_with_parity(tmp_path, overrides):
    result, windows = train(tmp_path / "result", *overrides)
    # Always answering with the commonest class would score under 0.15.
    assert seed_scores(result, 0)["macro_f1"] > 0.4
    graph = Graph(result.model_file)
    for batch_size in (1, 64):
        assert check_parity(graph, result, windows.values, batch_size).passed
    (window,), (output,) = graph.session.get_inputs(), graph.session.get_outputs()
    assert (window.name, window.shape, window.type) == (
        "window",
        ["batch", 150, 6],
        "tensor(float)",
    )
    assert (output.name, output.shape[1]) == ("probabilities", 4)
    assert graph.run(np.zeros((1, 150, 6), np.float32)).sum() == pytest.approx(1, abs=1e-3)
    info = ModelInfo.from_properties(graph.session.get_modelmeta().custom_metadata_map)
    assert info.classes == ["sedentary", "light", "moderate", "vigorous"]
    assert info.provenance["simulated"]


def test_a_class_missing_from_training_keeps_its_column(tmp_path):
    result, windows = train(tmp_path / "result", "model=naive_bayes", "dataset=[uci_har]")
    assert not result.predictions(0)["p_vigorous"].any()
    assert check_parity(Graph(result.model_file), result, windows.values, 8).passed


@pytest.mark.parametrize("model", [["model=random_forest"], ["model=hybrid", "model.epochs=2"]])
def test_a_seed_gives_the_same_predictions_alone_and_in_parallel(tmp_path, model):
    alone, _ = train(tmp_path / "alone", *model, "seeds=[1]")
    together, _ = train(tmp_path / "together", *model, "seeds=[0,1]", "workers=2")
    pd.testing.assert_frame_equal(alone.predictions(1), together.predictions(1), check_exact=True)


@pytest.mark.parametrize(
    "channels", [CHANNELS[:3], CHANNELS, [f"{d}_{c}" for d in "abc" for c in CHANNELS]]
)
def test_mhart_takes_any_devices_and_a_missing_gyroscope(channels):
    network = MHart(Problem("t", ["x", "y"], list(channels), 25, 50, 25), 32, 128, 4, 50, 0.1)
    assert network(torch.randn(5, 50, len(channels))).shape == (5, 2)
    grouped = [channels[column][-5:] for column in network.encoders[0].columns]
    assert grouped == sorted(name[-5:] for name in channels if "acc" in name)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("trainer.accelerator=abacus", "trainer: .*abacus"),  # So the setting reaches Lightning.
        ("+model.network.widht=3", "model.network cannot be built: .*widht"),
        ("model.optimizer.lr=-1", "model.optimizer: .*learning rate"),
        ("model.epochs=1.5", "epochs takes a whole number"),
    ],
)
def test_a_setting_that_cannot_work_is_named(tmp_path, override, message):
    with pytest.raises(HarlabError, match=message):
        train(tmp_path / "result", override)


def test_a_network_that_clips_its_gradients_trains_in_mixed_precision(tmp_path):
    mixed = "+trainer.precision=bf16-mixed"
    result, _ = train(tmp_path / "result", "model=mhart_small", "budget=full", mixed, *BRIEFLY)
    assert result.config["model"]["clip_norm"] and result.config["model"]["optimizer"]["fused"]
    assert seed_scores(result, 0)["macro_f1"] > 0.4


def test_the_bundle_has_golden_vectors_and_a_measured_int8_copy(tmp_path):
    result, windows = train(tmp_path / "result", *BRIEFLY)
    write_bundle(result, windows, tmp_path, int8=True)
    for case in json.loads((tmp_path / "golden.json").read_text())["cases"]:
        actual = Graph(tmp_path / "model.onnx").run(np.float32([case["window"]]))[0]
        np.testing.assert_allclose(actual, case["probabilities"], atol=1e-6)
    cost = read_json(tmp_path / "export.json")["quantisation"]
    assert cost["int8"]["size_kb"] < cost["float32"]["size_kb"] / 2
    assert cost["float32"]["accuracy"] == seed_scores(result, 0)["accuracy"]
    properties = Graph(tmp_path / "model.int8.onnx").session.get_modelmeta().custom_metadata_map
    assert ModelInfo.from_properties(properties).task == "met"


@pytest.mark.parametrize("model", [["model=logistic_regression"], ["model=hybrid", *BRIEFLY]])
def test_export_fails_when_the_graph_disagrees(tmp_path, model):
    result, windows = train(tmp_path / "result", *model)
    graph = onnx.load(result.model_file)
    last = [
        each
        for each in graph.graph.initializer
        if each.name.endswith(("placement", "head.3.weight"))
    ]
    last[0].raw_data = onnx.numpy_helper.to_array(last[0])[::-1].tobytes()
    onnx.save(graph, result.model_file)
    with pytest.raises(HarlabError, match="ONNX Runtime disagrees"):
        write_bundle(result, windows, tmp_path, int8=False)


def test_a_separable_convolution_is_one_function_in_training_and_in_use():
    convolution, images = SeparableConvolution(6, 9, 5, 2, 4), torch.randn(3, 6, 1, 40)
    torch.testing.assert_close(convolution.train()(images), convolution.eval()(images))


def test_mhart_attends_as_pytorch_does():
    problem = Problem("t", list("ab"), list(CHANNELS), 50, 150, 75)
    attend, tokens = MHart(problem, 16, 32, 2, 25, 0).attentions[2], torch.randn(3, 25, 16)
    parts = attend.project(tokens).view(3, 25, 3, 2, 8).permute(2, 0, 3, 1, 4)
    fused = torch.nn.functional.scaled_dot_product_attention(*parts)
    torch.testing.assert_close(attend(tokens), attend.merge(fused.transpose(1, 2).flatten(2)))


def test_calibration_sees_every_batch_and_skips_the_layers_after_the_last_scaler():
    class Shared(Network):
        def __init__(self):
            super().__init__()
            self.scale, self.ends_reached = Standardise(1), 0

        def forward(self, values):
            scaled = self.scale(values) + self.scale(values + 1)
            self.ends_reached += 1
            return scaled

    network = Shared()
    network.calibrate([(torch.full((2, 1), value), None) for value in (0.0, 2.0, 4.0)])
    assert (network.scale.mean.item(), network.ends_reached) == (2.5, 1)


def test_another_start_changes_the_weights_and_not_the_split(tmp_path):
    first, second = (
        train(tmp_path / str(start), "model.epochs=1", f"+model.start={start}")[0].predictions(0)
        for start in (0, 1)
    )
    assert first["window"].equals(second["window"])
    assert not np.allclose(first.iloc[:, -1], second.iloc[:, -1])
