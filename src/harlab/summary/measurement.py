"""What is kept of one recording once its samples have been looked at."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from harlab.errors import HarlabError
from harlab.inference import Model, Timeline, classify
from harlab.inference.spans import Spans
from harlab.inference.steps import Cadence, find_cadence
from harlab.inference.wear import Wear
from harlab.recordings import Recording

_ENVELOPE_BINS = 600
_REPEAT_A_ROW_IN_SLEEP = {"ActiGraph"}


@dataclass(frozen=True, eq=False)
class Measurement:
    """`recording` has lost its samples. `envelope` is the least and greatest g in equal bins."""

    recording: Recording
    duration: float
    timeline: Timeline
    cadence: Cadence
    wear: Wear
    envelope: np.ndarray


def measure(recording: Recording, model: Model, smoothing: str, checks_wear: bool) -> Measurement:
    time, values = recording.time, recording.values
    is_known_to_sleep = recording.found.dialect in _REPEAT_A_ROW_IN_SLEEP
    wear = Wear.of(time, values, recording.idle, is_known_to_sleep) if checks_wear else Wear()
    # The smoother must not see a fault, or it would colour the windows beside it.
    sound = [(time[rows], values[rows]) for rows in _rows_outside(wear.idle | wear.stuck, time)]
    # ONNX Runtime lets go of the interpreter, so a second core can count steps meanwhile.
    with ThreadPoolExecutor(1) as beside:
        cadence = beside.submit(
            lambda: Cadence.join([find_cadence(*part, unclear=True) for part in sound])
        )
        timeline = Timeline.join([classify(*part, model, smoothing) for part in sound])
    duration = max([float(time[-1]) + 1 / model.info.rate_hz, *(end for _, end in recording.idle)])
    return Measurement(
        replace(recording, time=np.empty(0), values=values[:0].copy()),
        duration,
        timeline,
        cadence.result(),
        wear,
        _envelope(recording, duration),
    )


def check_not_empty(measured: Measurement, model: Model) -> None:
    if len(measured.timeline) or measured.wear.not_worn or measured.wear.stuck:
        return
    info = model.info
    window = f"one window of {info.window_samples / info.rate_hz:g} s"
    cause = (
        f"it lasts {measured.duration:.2f} s, shorter than {window}"
        if measured.duration * info.rate_hz < info.window_samples
        else f"every stretch between its gaps is shorter than {window}"
    )
    raise HarlabError(f"{measured.recording.source}: {cause}")


def _rows_outside(spans: Spans, time: np.ndarray) -> Iterator[slice]:
    for start, end in ~spans:
        yield slice(*np.searchsorted(time, [start - 1e-6, end - 1e-6]))


def _envelope(recording: Recording, duration: float) -> np.ndarray:
    bins = int(np.clip(duration * recording.found.rate_hz / 3, 1, _ENVELOPE_BINS))
    edges = np.searchsorted(recording.time, np.linspace(0, duration, bins + 1))
    envelope = np.full((bins, 2), np.nan)
    for number in np.flatnonzero(np.diff(edges)):
        x, y, z = recording.values[edges[number] : edges[number + 1], :3].T
        squares = x * x + y * y + z * z
        envelope[number] = squares.min(), squares.max()
    return np.sqrt(envelope)
