"""A model for long recordings, on several cores."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from harlab.inference.model import Model

_THREADS = min(os.cpu_count() or 1, 4)


class ThreadedModel(Model):
    """Runs whole batches side by side, so its answers are those of a `Model`."""

    def _each(self, run: Callable[[int], np.ndarray], firsts: range) -> list[np.ndarray]:
        if len(firsts) <= 1:
            return super()._each(run, firsts)
        with ThreadPoolExecutor(_THREADS) as pool:
            return list(pool.map(run, firsts))
