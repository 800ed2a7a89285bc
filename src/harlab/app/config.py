"""What the app is told: the model's metadata, and the constants of Python's arithmetic.

Each module hands over its own constants, so that tuning one there tunes the app too.
"""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from harlab import __version__, signals
from harlab.errors import HarlabError, first_line
from harlab.inference import Model, energy, smoothing, steps, stretch, wear
from harlab.runtime import INPUT_NAME, OUTPUT_NAME, Graph, ModelInfo
from harlab.signals import CHANNELS
from harlab.storage import sha256_of

_FUSED_CHANNELS = [f"{device}_{name}" for device in ("respeck", "thingy") for name in CHANNELS]


def site_config(model: Path) -> dict[str, Any]:
    """`app/src/config.ts` states its type."""
    names = {"input_name": INPUT_NAME, "output_name": OUTPUT_NAME}
    return {
        "version": __version__,
        "model": {**asdict(_checked_info(model)), **names, "sha256": sha256_of(model)},
        "resampling": signals.constants() | stretch.constants(),
        "smoothing": smoothing.constants(),
        "steps": steps.constants(),
        "wear": wear.constants(),
        "energy": energy.constants(),
    }


def _checked_info(model: Path) -> ModelInfo:
    """Unlike `harlab predict`, the app can feed a model from two devices."""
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
