import onnx
import onnxruntime
import pytest
import torch

from harlab.export.packing import pack
from harlab.pipeline.fine_tuning import weights_file
from harlab.pipeline.networks import load_network
from harlab.training.distillation import synthetic_motion
from harlab.training.graphs import module_graph
from harlab.training.weights import Weights


@pytest.fixture
def windows():
    torch.manual_seed(0)
    return synthetic_motion(torch.tensor([0, 0.6, 0.8, 0, 0, 0]).expand(64, 150, 6), 50)


@pytest.mark.parametrize(
    ("packing", "share", "error"), [("float16", 0.6, 0.01), ("int8", 0.4, 0.1)]
)
def test_a_packed_file_is_smaller_and_runs_the_same_steps(tmp_path, windows, packing, share, error):
    file = weights_file("shipped")
    graph = module_graph(load_network(file), Weights.load(file).problem)
    onnx.save(graph, whole := tmp_path / "whole")
    pack(whole, packed := tmp_path / "packed", packing)
    assert packed.stat().st_size < share * whole.stat().st_size

    def run(path):
        options = onnxruntime.SessionOptions()
        options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_ENABLE_BASIC
        options.optimized_model_filepath = f"{path}.loaded.onnx"
        (logits,) = onnxruntime.InferenceSession(path, options).run(
            None, {"window": windows.numpy()}
        )
        steps = sorted(node.op_type for node in onnx.load(f"{path}.loaded.onnx").graph.node)
        return torch.tensor(logits).softmax(1), steps

    (expected, steps), (actual, packed_steps) = run(whole), run(packed)
    assert packed_steps == steps
    assert 0 < (actual - expected).abs().max() < error
