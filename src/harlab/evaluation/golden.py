"""Golden vectors: generated windows and the model's answers, to test an app's integration."""

from pathlib import Path

import numpy as np

from harlab.evaluation.parity import PROBABILITY_TOLERANCE
from harlab.runtime import INPUT_NAME, OUTPUT_NAME, Graph
from harlab.storage import write_json
from harlab.windows.window_set import Problem

# Name, steps a second and size of the bounce in g. No recording is given away with a model.
_MOTIONS = (("still", 0.3, 0.01), ("slow bounce", 1.8, 0.3), ("fast bounce", 2.8, 1.0))
_UP = np.array([0.36, 0.8, 0.48])


def write_golden(graph: Graph, problem: Problem, path: Path) -> None:
    time = np.arange(problem.samples)[:, None] / problem.rate
    cases = []
    for name, cadence, size in _MOTIONS:
        phase = 2 * np.pi * cadence * time
        sway = size * np.sin(phase / 2 + np.arange(3))
        device = np.hstack([_UP * (1 + size * np.sin(phase)) + sway / 3, sway])
        window = np.tile(device, len(problem.channels) // device.shape[1]).round(4)
        probabilities = graph.run(window[None].astype(np.float32))[0]
        cases.append(
            {"name": name, "window": window.tolist(), "probabilities": probabilities.tolist()}
        )
    write_json(
        path,
        {
            "input_name": INPUT_NAME,
            "output_name": OUTPUT_NAME,
            "tolerance": PROBABILITY_TOLERANCE,
            "classes": problem.classes,
            "cases": cases,
        },
    )
