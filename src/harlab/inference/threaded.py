"""A model for long recordings, on several cores."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from harlab.inference.model import Model
from harlab.runtime import BATCH_WINDOWS

_THREADS = min(os.cpu_count() or 1, 4)


class ThreadedModel(Model):
    """Runs whole batches side by side, so its answers are those of a `Model`."""

    def predict(self, windows: np.ndarray, batch_size: int = BATCH_WINDOWS) -> np.ndarray:
        predict = super().predict
        if len(windows) <= batch_size:
            return predict(windows, batch_size)
        batches = np.split(windows, range(batch_size, len(windows), batch_size))
        with ThreadPoolExecutor(_THREADS) as pool:
            return np.concatenate(list(pool.map(lambda each: predict(each, batch_size), batches)))
