"""Compute the features of every window, and then of every copy."""

from pathlib import Path

import numpy as np
import torch

from harlab.augment.copies import Copies
from harlab.config import targets
from harlab.config.schema import Experiment
from harlab.features.extraction import apply_in_chunks
from harlab.stages import entry
from harlab.stages.paths import Paths
from harlab.windows.window_set import Problem, WindowSet

FEATURES_FILE = "features.npy"


def extractor(experiment: Experiment, problem: Problem) -> torch.nn.Module:
    return targets.build("features", experiment.features, _partial_=True)(problem)


def build(experiment: Experiment, paths: Paths, folder: Path) -> None:
    torch.set_num_threads(
        1
    )  # Training may fork this process, which a thread pool would not survive.
    windows = WindowSet.load(paths.windows)
    extract = extractor(experiment, windows.problem)
    parts = [windows.values, Copies.load(paths.copies).values]
    features = np.concatenate([apply_in_chunks(extract, part) for part in parts if len(part)])
    np.save(folder / FEATURES_FILE, features)


if __name__ == "__main__":
    entry.run(build, lambda paths: paths.features)
