"""Run a PyTorch module over many windows, and store the features that classic models read."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import nn

from harlab.features.frames import Frame, framing
from harlab.windows.window_set import Problem, WindowSet

FEATURES_FILE = "features.npy"
# Few enough windows that the intermediate results stay in the processor's cache.
_CHUNK = 128


@torch.inference_mode()
def apply_in_chunks(module: nn.Module, windows: np.ndarray) -> np.ndarray:
    """The module's output, or its first if it has several."""
    module.eval()
    outputs = (module(chunk) for chunk in torch.from_numpy(windows).split(_CHUNK))
    return torch.cat([each[0] if isinstance(each, tuple) else each for each in outputs]).numpy()


def extractor(
    problem: Problem,
    features: Callable[[Problem], nn.Module],
    frame: Callable[[Problem], Frame] | None,
    gyroscope: bool,
) -> nn.Module:
    view = framing(problem, frame, gyroscope)
    steps = nn.Sequential(view, features(view.problem))
    # Some of a frame's signals have no mean but for rounding, which standardising would blow up.
    return steps.append(nn.Hardshrink(1e-5)) if frame else steps


def features_of(extract: nn.Module, windows: np.ndarray, copies: np.ndarray) -> np.ndarray:
    # Training may fork this process, which a thread pool would not survive.
    torch.set_num_threads(1)
    parts = [part for part in (windows, copies) if len(part)]
    return np.concatenate([apply_in_chunks(extract, part) for part in parts])


def write_features(folder: Path, windows: WindowSet, copies: np.ndarray, **extraction: Any) -> None:
    extract = extractor(windows.problem, **extraction)
    np.save(folder / FEATURES_FILE, features_of(extract, windows.values, copies))
