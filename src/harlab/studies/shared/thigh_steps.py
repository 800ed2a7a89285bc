"""Steps derived from a thigh, which swings forward once for every two of them.

Nobody counted these steps. They need the axis that points forward and the labelled bouts, neither
of which the step counter is given.
"""

import numpy as np
from scipy import signal

from harlab.datasets.session import Bout, Session
from harlab.signals import resample

# For each data set with a thigh, the axis that points forward.
FORWARD_AXES = {"harth": 2, "har70": 2, "sens": 1}
_RATE = 25
_STRIDE_SECONDS = 0.8, 3.2
_USUAL_STRIDE_SECONDS = 1.2
_MARGIN_SECONDS = 3
# In g from one sample to the next. A thigh that takes no step stays under it.
_LEAST_JOLT = 0.004


def derived_steps(thigh: Session, bout: Bout, forward_axis: int) -> int:
    rows = thigh.rows(bout, _MARGIN_SECONDS)
    if rows.stop - rows.start < 2:
        return 0
    forward = resample(thigh.time[rows], thigh.values[rows][:, [forward_axis]], _RATE)[:, 0]
    time = thigh.time[rows.start] + np.arange(len(forward)) / _RATE
    is_within = (time >= bout.start) & (time < bout.end)
    stride = _stride_seconds(forward[is_within])
    band = signal.butter(2, [0.6 / stride, 1.3 / stride], "band", fs=_RATE, output="sos")
    # At a brisk pace the swing's acceleration cancels its tilt, so the jolt that ends it is used.
    jolts = signal.sosfiltfilt(band, abs(np.gradient(forward)), padlen=0)
    swings, _ = signal.find_peaks(jolts, prominence=_LEAST_JOLT, distance=0.6 * stride * _RATE)
    return 2 * int(is_within[swings].sum())


def _stride_seconds(forward: np.ndarray) -> float:
    """The lag at which the bout repeats best."""
    shortest, longest = (round(each * _RATE) for each in _STRIDE_SECONDS)
    if len(forward) < 2 * shortest:
        return _USUAL_STRIDE_SECONDS
    smooth = np.convolve(forward - forward.mean(), np.hanning(7), "same")
    likeness = signal.correlate(smooth, smooth)[len(smooth) - 1 :][shortest:longest]
    # It repeats after two strides as well, so longer lags weigh less.
    likeness *= np.linspace(1, 0.5, longest - shortest)[: len(likeness)]
    return (shortest + int(likeness.argmax())) / _RATE
