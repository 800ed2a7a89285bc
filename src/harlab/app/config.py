"""The web app's configuration: the model's metadata, and the constants of `harlab.inference`.

The app gets every public constant of the modules that it mirrors, so tuning one tunes the app too.
"""

from dataclasses import asdict
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from harlab import __version__, signals
from harlab.conventions import CHANNELS
from harlab.errors import HarlabError, first_line
from harlab.inference import Model, energy, rhythm, segment, smoothing, steps, wear
from harlab.inference.activities import Activities
from harlab.recordings.limits import MIN_RATE_HZ
from harlab.runtime import Graph, ModelInfo
from harlab.storage import sha256_of

_FUSED_CHANNELS = [f"{device}_{name}" for device in ("respeck", "thingy") for name in CHANNELS]


def site_config(model: Path) -> dict[str, Any]:
    """The configuration for this model, whose type is `Config` in `app/src/config.ts`."""
    info = _checked_info(model)
    rows = zip(rhythm.CADENCES.tolist(), rhythm.OVERLAPS, rhythm.CM_PER_G, strict=True)
    cadences = [dict(zip(("per_minute", "overlap", "cm_per_g"), row, strict=True)) for row in rows]
    return {
        "version": __version__,
        "model": {**asdict(info), **info.tensor_names, "sha256": sha256_of(model)},
        "states": _states(info),
        "has_mets": energy.has_mets(info),
        "has_curves": energy.MetEstimator(info).has_curves,
        "shows_intensities": energy.reports_intensities(info)
        or (bool(info.activities) and energy.has_mets(info)),
        "least_rate_hz": MIN_RATE_HZ,
        "resampling": signals.constants() | _constants(segment),
        "smoothing": _constants(smoothing),
        "steps": _constants(steps) | {"rhythm": _constants(rhythm) | {"cadences": cadences}},
        "wear": _constants(wear),
        "energy": _constants(energy),
    }


def _constants(module: ModuleType) -> dict[str, Any]:
    return {
        name.lower(): value.tolist() if isinstance(value, np.ndarray) else value
        for name, value in vars(module).items()
        if name.isupper() and not name.startswith("_") and value is not smoothing.SMOOTHERS
    }


def _states(info: ModelInfo) -> list[dict[str, Any]]:
    """What is smoothed, the reported activities or else the classes, each with its `parts`."""
    activities = Activities(info)
    parts = [_part(number, each) for number, each in enumerate(activities.columns)]
    named = zip(activities.names, activities.described, strict=True)
    states = {name: {**each, "activity": name} for name, each in named}
    return [
        state | {"parts": [part for part in parts if part["reported_as"] == name]}
        for name, state in (states or {name: {"class": name} for name in info.classes}).items()
    ]


def _part(column: int, described: dict[str, Any]) -> dict[str, Any]:
    """A column of the finest output. A class with no activities has only clear steps, if any."""
    met = described["met"] or 0
    counted = "none" if 0 < met <= energy.MOST_SEDENTARY_MET else "clear"
    defaults = {"met_by_cadence": [], "met_by_size": [], "steps": counted}
    return defaults | described | {"column": column, "met": met}


def _checked_info(model: Path) -> ModelInfo:
    """The model's metadata. Unlike `harlab predict`, the app accepts a model of two devices."""
    graph = Graph(model)
    info = graph.info
    if len(info.channels) <= len(CHANNELS):
        return Model(model).info
    if info.channels != _FUSED_CHANNELS:
        raise HarlabError(
            f"{model}: the model takes {len(info.channels)} channels, and the only devices that "
            "the app can fuse are a Respeck and a Thingy"
        )
    try:
        graph.predict(np.ones((1, info.window_samples, len(info.channels))))
    except Exception as error:  # ONNX Runtime's errors share no narrower base.
        raise HarlabError(f"{model}: not a usable model ({first_line(error)})") from None
    return info
