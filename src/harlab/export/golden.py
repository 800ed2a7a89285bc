"""Golden vectors: generated windows and the model's outputs, to test an app's integration."""

from pathlib import Path

import numpy as np

from harlab.channels import ACCELEROMETER, triads
from harlab.export.parity import PROBABILITY_TOLERANCE
from harlab.runtime import Graph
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
        window = sway[:, np.arange(len(problem.channels)) % 3]
        for each in triads(problem.channels, ACCELEROMETER):
            window[:, each.columns] = _UP * (1 + size * np.sin(phase)) + sway / 3
        window = window.round(4)
        outputs = {"probabilities": graph.predict(window[None])[0].tolist()}
        if graph.info.activities:
            outputs["activity_probabilities"] = graph.predict_activities(window[None])[0].tolist()
        cases.append({"name": name, "window": window.tolist(), **outputs})
    activities = {"activities": list(graph.info.activities)} if graph.info.activities else {}
    write_json(
        path,
        {
            **graph.info.tensor_names,
            "tolerance": PROBABILITY_TOLERANCE,
            "classes": problem.classes,
            **activities,
            "cases": cases,
        },
    )
