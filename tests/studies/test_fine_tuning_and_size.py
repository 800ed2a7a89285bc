import numpy as np
import onnx
import onnxruntime
import pandas as pd
import pytest
import torch

from harlab.export.packing import pack
from harlab.pipeline.fine_tuning import weights_file
from harlab.pipeline.networks import load_network
from harlab.studies.shared.protocols import SomePeople
from harlab.studies.size import pruned
from harlab.training.distillation import synthetic_motion
from harlab.training.graphs import module_graph
from harlab.training.weights import Weights

BRIEFLY = "model.epochs=1 model.windows_per_epoch=128"
ORIGIN = (
    "experiment=everyday dataset=[wisdm,uci_har] split=leave_one_dataset_out split.test=[wisdm]"
)
CASE = "dataset=[wisdm] model.origin=study window.overlap=0.9 split.overlap=0"


@pytest.fixture
def windows():
    torch.manual_seed(0)
    return synthetic_motion(torch.tensor([0, 0.6, 0.8, 0, 0, 0]).expand(64, 150, 6), 50)


@pytest.mark.slow
def test_both_studies_run(run_study):
    cases = {"own": f"{CASE} model.from_nothing.epochs=1 {BRIEFLY}"}
    origin = f"{ORIGIN} seeds=[0] {BRIEFLY}"
    run_study("fine_tuning", origin=origin, cases=cases, people=[1], seeds=[0])
    table = pd.read_csv("reports/fine_tuning.csv")
    accuracy = table.pivot_table("accuracy", "people", "method")
    assert accuracy.shape == (3, 3) and table["known_recall"].notna().all()
    assert accuracy["untouched"]["1"] == accuracy["untouched"]["all"]
    run_study("size", kept_filters=[50], after_pruning="", networks=["resnet"], every_network="")
    sizes = pd.read_csv("reports/size.csv").set_index(["model", "weights"])
    assert sizes["size_kb"]["whole"][:3].is_monotonic_decreasing
    assert (
        sizes["size_kb"]["50% of the filters", "float32"] < sizes["size_kb"]["whole", "float32"] / 2
    )
    assert sizes.notna().all(axis=None) and len(sizes) == 8


def test_every_number_of_people_is_tested_on_the_same_others():
    subjects = np.repeat([f"s{n}" for n in range(10)], 30)
    index = pd.DataFrame({"subject": subjects, "person": subjects}).assign(
        dataset="d", placement="p", label="l", segment=0
    )
    shares = {"test_share": 0.3, "overlap": 0.5, "validation_share": 0.1, "shuffle_seed": 0}

    def rows(people, role):
        roles = SomePeople(people=people, strangers_from=3, **shares).roles(index, 0)
        return np.flatnonzero(roles == role)

    trained, tested = rows("same", "train"), rows("same", "test")
    assert trained.max() < tested.min() and len({*subjects[[*trained, *tested]]}) == 1
    one, two, everyone = ({*subjects[rows(each, "train")]} for each in ("1", "2", "all"))
    assert one < two < everyone == {"s0", "s2", "s4", "s6", "s8"} and len(two) == 2
    assert all({*subjects[rows(each, "test")]} == {*subjects} - everyone for each in ("1", "all"))


def test_pruning_takes_the_filters_that_nothing_reads(tmp_path, windows):
    weights = Weights.load(weights_file("shipped"))
    for name, tensor in weights.tensors.items():
        if name.endswith("weight") and tensor.ndim > 1 and "convolutions.0" not in name:
            tensor[:, ::2] = 0
    for name, each in (("whole", weights), ("half", pruned(weights, [12, 16, 24, 24, 24]))):
        each.save(tmp_path / name)
    whole, half = (load_network(tmp_path / name) for name in ("whole", "half"))
    assert half.network.head.in_features == whole.network.head.in_features / 2
    torch.testing.assert_close(half(windows), whole(windows), atol=1e-4, rtol=0)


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
