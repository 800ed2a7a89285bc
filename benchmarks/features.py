"""The 36 features of every real window, against a NumPy loop over the windows."""

import numpy as np
import torch

from benchmarks.measure import best_seconds, record
from harlab.experiments.preparation import Preparation
from harlab.features.basic import BasicFeatures
from harlab.features.extraction import apply_in_chunks
from harlab.pipeline.compose import compose
from harlab.windows.window_set import WindowSet


def numpy_features(window: np.ndarray, rate: float) -> np.ndarray:
    acceleration = np.linalg.norm(window[:, :3], axis=1)
    channels = np.column_stack([window, acceleration, np.linalg.norm(window[:, 3:], axis=1)])
    jerk = np.diff(acceleration) * rate
    statistics = (np.mean, np.std, np.min, np.max)
    return np.hstack([each(values, axis=0) for values in (channels, jerk) for each in statistics])


def main() -> None:
    torch.set_num_threads(1)
    windows = WindowSet.load(Preparation(compose()).windows)
    values, extractor = np.array(windows.values), BasicFeatures(windows.problem)
    found = {}
    seconds = best_seconds(
        {
            "ours": lambda: found.update(ours=apply_in_chunks(extractor, values)),
            "loop": lambda: found.update(
                loop=np.stack([numpy_features(each, windows.problem.rate) for each in values])
            ),
        },
        rounds=2,
    )
    np.testing.assert_allclose(found["ours"], found["loop"], atol=1e-3, rtol=1e-3)
    record(
        "features",
        [
            ("harlab, seconds", seconds["ours"], ""),
            ("NumPy loop, seconds", seconds["loop"], ""),
            ("NumPy loop / harlab", seconds["loop"] / seconds["ours"], ">= 20"),
        ],
    )


if __name__ == "__main__":
    main()
