"""An ONNX file under ONNX Runtime: whether it agrees with its model, and how fast it is."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import onnxruntime
import pandas as pd

from harlab.inference.metadata import INPUT_NAME
from harlab.results import Result, probability_columns

PROBABILITY_TOLERANCE = 1e-4
LABEL_AGREEMENT = 0.999
_TIMING_ROUNDS = 9
_CALLS_A_ROUND = 40


class Graph:
    """A session on one thread."""

    def __init__(self, path: Path) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.log_severity_level = 3
        self.session = onnxruntime.InferenceSession(path, options, ["CPUExecutionProvider"])

    def predict(self, windows: np.ndarray, batch_size: int = 256) -> np.ndarray:
        starts = range(0, len(windows), batch_size)
        return np.concatenate([self.run(windows[at : at + batch_size]) for at in starts])

    def run(self, batch: np.ndarray) -> np.ndarray:
        return self.session.run(None, {INPUT_NAME: batch})[0]


@dataclass(frozen=True)
class Parity:
    batch_size: int
    max_difference: float
    label_agreement: float
    passed: bool


def check_parity(graph: Graph, result: Result, windows: np.ndarray, batch_size: int) -> Parity:
    """Compare with what the trained model itself gave on all of its seed's test windows."""
    stored = result.predictions(result.seeds[0])
    expected = stored[probability_columns(result.classes)].to_numpy()
    actual = graph.predict(windows[stored["window"]], batch_size)
    difference = float(np.abs(actual - expected).max())
    agreement = float(np.mean(actual.argmax(1) == expected.argmax(1)))
    if result.parity == "labels":
        passed = agreement >= LABEL_AGREEMENT and bool(np.isfinite(difference))
    else:
        passed = difference <= PROBABILITY_TOLERANCE
    return Parity(batch_size, difference, agreement, passed)


def latencies_ms(graphs: Sequence[Graph], windows: np.ndarray) -> list[float]:
    """For one window: the best of several medians, taken in turns so that noise falls on all."""
    sample = windows[np.linspace(0, len(windows) - 1, _CALLS_A_ROUND).astype(int)]
    rounds = [[_median_ms(graph, sample) for graph in graphs] for _ in range(_TIMING_ROUNDS)]
    return np.min(rounds, axis=0).tolist()


def measure(results: Sequence[Result], windows: np.ndarray) -> pd.DataFrame:
    graphs = [Graph(result.model_file) for result in results]
    rows = []
    for result, graph, latency in zip(results, graphs, latencies_ms(graphs, windows), strict=True):
        parity = check_parity(graph, result, windows, batch_size=256)
        print(f"  {result.name}: {latency:.3f} ms a window", flush=True)
        rows.append((result.name, latency, parity.passed))
    return pd.DataFrame(rows, columns=["model", "latency_ms", "onnx_parity"])


def _median_ms(graph: Graph, sample: np.ndarray) -> float:
    seconds = []
    for window in sample[:, None]:
        started = time.perf_counter()
        graph.run(window)
        seconds.append(time.perf_counter() - started)
    return float(np.median(seconds)) * 1000
