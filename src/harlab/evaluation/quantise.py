"""A copy of a network with 8-bit weights, and what it costs."""

import logging
from pathlib import Path

import numpy as np
from onnxruntime import quantization

from harlab.evaluation.latency import latencies_ms
from harlab.runtime import Graph


def quantise(source: Path, target: Path) -> None:
    logging.disable(logging.WARNING)  # It advises a preprocessing step that gains nothing here.
    try:
        quantization.quantize_dynamic(
            source, target, ["Conv", "MatMul", "Gemm"], weight_type=quantization.QuantType.QUInt8
        )
    finally:
        logging.disable(logging.NOTSET)


def compare(files: dict[str, Path], windows: np.ndarray, targets: np.ndarray) -> dict[str, dict]:
    """Size, latency and accuracy of each file. One window at a time, as the scales follow it."""
    graphs = [Graph(path) for path in files.values()]
    return {
        name: {
            "size_kb": path.stat().st_size / 1000,
            "latency_ms": latency,
            "accuracy": float(np.mean(graph.predict(windows, 1).argmax(1) == targets)),
        }
        for (name, path), graph, latency in zip(
            files.items(), graphs, latencies_ms(graphs, windows), strict=True
        )
    }
