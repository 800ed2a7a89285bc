"""Cut a regular signal into overlapping windows."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


def cut_windows(signal: np.ndarray, length: int, hop: int) -> np.ndarray:
    """A read-only view `[window, length, channel]`; window `i` starts at sample `i * hop`."""
    if len(signal) < length:
        return np.empty((0, length, signal.shape[1]), signal.dtype)
    return sliding_window_view(signal, length, axis=0)[::hop].transpose(0, 2, 1)
