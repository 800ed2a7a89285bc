"""What is kept of one recording once its samples have been looked at."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from harlab.errors import HarlabError
from harlab.inference import Model, StreamingClassifier, Timeline
from harlab.inference.calibration import Calibration
from harlab.inference.sleep import LONGEST_STILL_SECONDS
from harlab.inference.slots import SLOT, slots_of
from harlab.inference.spans import Spans
from harlab.inference.steps import Cadence, StepCounter
from harlab.inference.wear import EPOCH_SECONDS, REACH_SECONDS, STILL_G, Wear
from harlab.recordings import Recording
from harlab.recordings.formats.apps import REPEAT_A_ROW_IN_SLEEP
from harlab.recordings.recording import Piece, Reading
from harlab.recordings.series import Series
from harlab.summary.idle import IdleFiller
from harlab.summary.traces import Envelope, Fingerprint

_SAMPLES_AT_ONCE = 2**20


@dataclass(frozen=True, eq=False)
class Measurement:
    """`recording` has lost its samples. `envelope` is the least and greatest g in equal bins.

    `wear` is blank if it is not checked, and there are no `slots` without gravity.
    """

    recording: Recording
    duration: float
    timeline: Timeline
    cadence: Cadence
    wear: Wear
    envelope: np.ndarray
    fingerprint: str
    idle: Spans
    slots: np.ndarray
    calibration: Calibration


def measure(reading: Reading, model: Model, smoothing: str, checks_wear: bool) -> list[Measurement]:
    """Each of its recordings, in one pass over the samples."""
    meters = defaultdict[int, Meter](lambda: Meter(model, smoothing, checks_wear))
    measurements: list[Measurement] = []
    for part in reading:
        if isinstance(part, Piece):
            meters[part.number].push(part.series, part.dialect, part.idle)
        else:
            model.check_gravity(part.found.has_gravity, part.source)
            meter = meters[len(measurements)]
            meter.push(Series(part.time, part.values), part.found.dialect, part.idle)
            measurements.append(meter.finish(part))
    return measurements


class Meter:
    """Holds samples only until their wear is known, so a month takes the memory of a day."""

    def __init__(self, model: Model, smoothing: str, checks_wear: bool) -> None:
        self._classifier, self._counter = StreamingClassifier(model, smoothing), StepCounter(True)
        self._checks_wear, self._is_known_to_sleep = checks_wear, False
        self._envelope, self._fingerprint = Envelope(), Fingerprint()
        self._timelines: list[Timeline] = []
        self._cadences: list[Cadence] = []
        self._wears: list[Wear] = []
        self._slots: list[np.ndarray] = []
        self._held: list[Series] = []
        # What is idle for longer is not worn whatever surrounds it, and needs no class.
        self._filler = IdleFiller(LONGEST_STILL_SECONDS + 60 if checks_wear else np.inf)
        self._done_until = self._latest = 0.0

    def push(self, series: Series, dialect: str, idle: Sequence[tuple[float, float]]) -> None:
        self._is_known_to_sleep = dialect in REPEAT_A_ROW_IN_SLEEP
        if len(series):
            self._take(self._filler.filled(series, idle))

    def finish(self, recording: Recording) -> Measurement:
        self._take(self._filler.rest(recording.idle))
        self._measure(np.inf)
        wear, rate = Wear.join(self._wears), self._classifier.model.info.rate_hz
        epochs, idle = wear.epochs, wear.idle | Spans(*zip(*recording.idle, strict=True))
        # A repeated row is one noisy sample, and no better a pose for being repeated.
        is_pose = (epochs["spread"] < STILL_G) & (idle.overlap(epochs["start"], epochs["end"]) < 1)
        duration = max([self._latest + 1 / rate, *(end for _, end in recording.idle)])
        has_gravity = recording.found.has_gravity
        return Measurement(
            replace(recording, time=np.empty(0), values=recording.values[:0].copy()),
            duration,
            Timeline.join([*self._timelines, self._classifier.flush()]),
            Cadence.join([*self._cadences, self._counter.flush()]),
            Wear(epochs, idle, wear.stuck - idle) if self._checks_wear else Wear(),
            self._envelope.in_bins(duration, recording.found.rate_hz),
            str(self._fingerprint),
            idle,
            np.concatenate(self._slots) if has_gravity else np.empty(0, SLOT),
            Calibration.of(epochs["pose"][is_pose]) if has_gravity else Calibration(),
        )

    def _take(self, parts: Iterator[Series]) -> None:
        for series in parts:
            for first in range(0, len(series), _SAMPLES_AT_ONCE):
                self._held.append(series[first : first + _SAMPLES_AT_ONCE])
                self._latest = float(self._held[-1].time[-1])
                until = (self._latest - REACH_SECONDS) // EPOCH_SECONDS * EPOCH_SECONDS
                is_worthwhile = until > self._done_until + REACH_SECONDS
                if is_worthwhile and sum(map(len, self._held)) >= _SAMPLES_AT_ONCE:
                    self._measure(until)

    def _measure(self, until: float) -> None:
        """The samples on either side are looked at too, as a fault may reach across the edge."""
        held = _joined(self._held)
        wear = Wear.of(held.time, held.values, (), self._is_known_to_sleep)
        wear = wear if self._checks_wear else replace(wear, stuck=Spans())
        self._wears.append(wear := wear.between(self._done_until, until))
        series = held[_rows_between(held.time, self._done_until, until)]
        # The smoother must not see a fault, or it would colour the windows beside it.
        sound = [series[_rows_between(series.time, *span)] for span in ~wear.stuck]
        # ONNX Runtime lets go of the interpreter, so a second core can do the rest meanwhile.
        with ThreadPoolExecutor(1) as beside:
            traced = beside.submit(self._trace, series, sound)
            self._timelines += _through(self._classifier, sound)
            traced.result()
        self._held = [held[_rows_between(held.time, until - REACH_SECONDS, np.inf)]]
        self._done_until = until

    def _trace(self, series: Series, sound: list[Series]) -> None:
        self._cadences += _through(self._counter, sound)
        if len(series):
            self._envelope.add(series)
            self._slots.append(slots_of(series.time, series.values))
            self._fingerprint.add(series)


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


def _through(worker: StreamingClassifier | StepCounter, parts: list[Series]) -> Iterator[Any]:
    """A fault lies between any two parts."""
    for number, part in enumerate(parts):
        if number:
            yield worker.flush()
        yield worker.push(part.time, part.values)


def _rows_between(time: np.ndarray, start: float, end: float) -> slice:
    return slice(*np.searchsorted(time, [start - 1e-6, end - 1e-6]))


def _joined(parts: list[Series]) -> Series:
    if len(parts) == 1:
        return parts[0]
    channels = min(each.values.shape[1] for each in parts)
    values = np.concatenate([each.values.T[:channels] for each in parts], axis=1)
    return Series(np.concatenate([each.time for each in parts]), values.T)
