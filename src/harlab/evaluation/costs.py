"""What a model costs: parameters, operations, file size and latency, all from its stored files."""

import math
import time
from collections.abc import Callable, Sequence

import numpy as np
import onnx
import onnxruntime
import pandas as pd

from harlab.conventions import INPUT_NAME
from harlab.results import Result
from harlab.runtime import Graph

METHOD = (
    "MACs are the multiply-accumulates of a network's convolutions, matrix products and recurrent "
    "layers for one window, counted in its ONNX graph. For a classic model, parameters are the "
    "real numbers in that graph. Latency is for one window of noise, on one thread of ONNX Runtime "
    "on the machine that made this table."
)
_ROUNDS, _CALLS_A_ROUND = 3, 10
Shape = list[int]


def _recurrent(shapes: list[Shape], output: Shape) -> int:
    (steps, batch, _), inputs, hidden = shapes
    return steps * batch * (math.prod(inputs) + math.prod(hidden))


# Multiply-accumulates, from the shapes of a node's inputs and of its output.
_OPERATIONS: dict[str, Callable[[list[Shape], Shape], int]] = {
    "Conv": lambda inputs, output: math.prod(output) * math.prod(inputs[1][1:]),
    "ConvTranspose": lambda inputs, output: math.prod(inputs[0]) * math.prod(inputs[1][1:]),
    "MatMul": lambda inputs, output: math.prod(output) * inputs[0][-1],
    "Gemm": lambda inputs, output: math.prod(inputs[0]) * output[-1],
    **dict.fromkeys(["LSTM", "GRU", "RNN"], _recurrent),
}
_NOT_COUNTABLE = {"Loop", "Scan", "Einsum"}


def cost_table(results: Sequence[Result]) -> pd.DataFrame:
    """A row for each result. One with no ONNX file has only its parameters."""
    parameters = [each.fit(each.seeds[0]).get("parameters") or math.nan for each in results]
    table = pd.DataFrame({"parameters": parameters}, dtype=float)
    table[["operations", "onnx_kb", "latency_ms"]] = math.nan
    graphs = {
        n: Graph(each.model_file) for n, each in enumerate(results) if each.model_file.exists()
    }
    timed = [(graph, _noise(graph, _CALLS_A_ROUND)) for graph in graphs.values()]
    for (row, graph), latency in zip(graphs.items(), best_medians_ms(timed, _ROUNDS), strict=True):
        table.iloc[row, 1:] = count_operations(graph), results[row].onnx_kb, latency
    return table


def best_medians_ms(timed: Sequence[tuple[Graph, np.ndarray]], rounds: int) -> list[float]:
    """Each graph's time for one of its windows: the best of several medians, taken in turns."""
    return np.min([[_median_ms(*each) for each in timed] for _ in range(rounds)], axis=0).tolist()


def count_operations(graph: Graph) -> float:
    """NaN where matrix products are not the work, as in trees and other classic models."""
    model = onnx.load(graph.path)
    if any(node.domain or node.op_type in _NOT_COUNTABLE for node in model.graph.node):
        return math.nan
    nodes = [node for node in model.graph.node if node.op_type in _OPERATIONS]
    tensors = {name for node in nodes for name in (*node.input[:3], node.output[0]) if name}
    shapes = _shapes(model, sorted(tensors), _noise(graph, 1))
    return sum(
        _OPERATIONS[node.op_type](
            [shapes[n] for n in node.input[:3] if n], shapes.get(node.output[0], [])
        )
        for node in nodes
    )


def _shapes(model: onnx.ModelProto, tensors: list[str], window: np.ndarray) -> dict[str, Shape]:
    """The graph is run, as ONNX's own inference loses track at a reshape that is computed."""
    outputs = [f"shape of {name}" for name in tensors]
    for name, output in zip(tensors, outputs, strict=True):
        model.graph.node.append(onnx.helper.make_node("Shape", [name], [output]))
        model.graph.output.append(onnx.helper.make_empty_tensor_value_info(output))
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = 1, 4
    session = onnxruntime.InferenceSession(
        model.SerializeToString(), options, ["CPUExecutionProvider"]
    )
    found = session.run(outputs, {INPUT_NAME: window})
    return {name: shape.tolist() for name, shape in zip(tensors, found, strict=False)}


def _noise(graph: Graph, windows: int) -> np.ndarray:
    shape = windows, graph.info.window_samples, len(graph.info.channels)
    return np.random.default_rng(0).standard_normal(shape, np.float32)


def _median_ms(graph: Graph, sample: np.ndarray) -> float:
    seconds = []
    for window in sample[:, None]:
        started = time.perf_counter()
        graph.run(window)
        seconds.append(time.perf_counter() - started)
    return float(np.median(seconds)) * 1000
