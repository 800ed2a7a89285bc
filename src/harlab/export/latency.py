"""How fast an ONNX file is."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from harlab.evaluation.costs import best_medians_ms, count_operations
from harlab.export.parity import check_parity
from harlab.results import Result
from harlab.runtime import Graph

_TIMING_ROUNDS = 9
_CALLS_A_ROUND = 40


def latencies_ms(graphs: Sequence[Graph], windows: np.ndarray) -> list[float]:
    """Each graph's time for one window: the best of several medians, taken in turns."""
    sample = windows[np.linspace(0, len(windows) - 1, _CALLS_A_ROUND).astype(int)]
    return best_medians_ms([(graph, sample) for graph in graphs], _TIMING_ROUNDS)


def measure(results: Sequence[Result], windows: np.ndarray) -> pd.DataFrame:
    exported = [result for result in results if not result.export_fault]
    graphs = [Graph(result.model_file) for result in exported]
    rows = [(each.name, np.nan, False, each.export_fault) for each in results if each.export_fault]
    for result, graph, latency in zip(exported, graphs, latencies_ms(graphs, windows), strict=True):
        parity = check_parity(graph, result, windows, batch_size=256)
        print(f"  {result.name}: {latency:.3f} ms a window", flush=True)
        fault = "" if parity.passed else "its ONNX file does not agree with the trained model"
        rows.append((result.name, latency, parity.passed, fault))
    table = pd.DataFrame(rows, columns=["model", "latency_ms", "onnx_parity", "export_fault"])
    operations = {each.name: count_operations(g) for each, g in zip(exported, graphs, strict=True)}
    return table.assign(operations=table["model"].map(operations))
