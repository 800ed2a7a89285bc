"""Whether an ONNX file agrees with the model that it was made from."""

from dataclasses import dataclass

import numpy as np

from harlab.conventions import probability_columns
from harlab.results import Result
from harlab.runtime import Graph

PROBABILITY_TOLERANCE = 1e-4
LABEL_AGREEMENT = 0.999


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
