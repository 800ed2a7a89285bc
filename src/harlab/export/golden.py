"""Golden vectors: generated windows and the model's outputs, to test an app's integration."""

from pathlib import Path
from typing import Any

import numpy as np

from harlab.channels import ACCELEROMETER, triads
from harlab.export.parity import PROBABILITY_TOLERANCE
from harlab.inference.energy import MetEstimator, sizes_of
from harlab.runtime import Graph, ModelInfo
from harlab.storage import write_json

# Name, steps a second and size of the bounce in g. No recording is given away with a model.
_MOTIONS = (("still", 0.3, 0.01), ("slow bounce", 1.8, 0.3), ("fast bounce", 2.8, 1.0))
# Steps a minute, and a size of motion in g.
_PACES = ((0, 0.2), (0, 0.6), (60, 0.1), (110, 0.3), (170, 1.2))
_UP = np.array([0.36, 0.8, 0.48])


def write_golden(graph: Graph, path: Path) -> None:
    cases, info = [], graph.info
    time = np.arange(info.window_samples)[:, None] / info.rate_hz
    for name, cadence, size in _MOTIONS:
        phase = 2 * np.pi * cadence * time
        sway = size * np.sin(phase / 2 + np.arange(3))
        window = sway[:, np.arange(len(info.channels)) % 3]
        for each in triads(info.channels, ACCELEROMETER):
            window[:, each.columns] = _UP * (1 + size * np.sin(phase)) + sway / 3
        window = window.round(4)
        batch = window[None].astype(np.float32)
        outputs = {output: graph.run(batch, output)[0].tolist() for output in graph.info.outputs}
        outputs |= {"size": sizes_of(batch).item()} if graph.info.fine_activities else {}
        cases.append({"name": name, "window": window.tolist(), **outputs})
    activities: dict[str, Any] = {"activities": list(info.activities)} if info.activities else {}
    if info.fine_activities:
        activities |= {"fine_activities": list(info.fine_activities), "mets": _met_cases(info)}
    write_json(
        path,
        {
            **graph.info.tensor_names,
            "tolerance": PROBABILITY_TOLERANCE,
            "classes": info.classes,
            **activities,
            "cases": cases,
        },
    )


def _met_cases(info: ModelInfo) -> list[dict[str, Any]]:
    """Each fine activity's METs at some cadences and sizes, or None if it has none."""
    estimator, (cadences, sizes) = MetEstimator(info), np.transpose(_PACES)
    return [
        {"activity": name, "cadence": cadence, "size": size, "met": met if met > 0 else None}
        for n, name in enumerate(info.fine_activities)
        for (cadence, size), met in zip(
            _PACES, estimator.met_of(n, sizes, cadences).tolist(), strict=True
        )
    ]
