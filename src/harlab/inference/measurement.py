"""One pass over a recording's samples, which keeps only its windows, steps and epochs."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from harlab.inference.calibration import Calibration
from harlab.inference.epochs import short_epochs
from harlab.inference.rhythm import LEAST_GRAVITY
from harlab.inference.spans import Spans
from harlab.inference.steps import Cadence, StepCounter
from harlab.inference.streaming import WindowClassifier
from harlab.inference.timeline import Timeline
from harlab.inference.wear import (
    CONTEXT_SECONDS,
    EPOCH_SECONDS,
    STILL_G,
    Wear,
    idle_and_stuck,
    resolution_of,
    wear_epochs,
)
from harlab.recordings.series import Series
from harlab.runtime import ModelInfo

_BLOCK_SAMPLES = 2**20
# More chunks than this are joined, as a chunk of one sample takes many times its size.
_MOST_CHUNKS = 1000


@dataclass(frozen=True, eq=False)
class Measurement:
    """What a recording's samples showed, before non-wear and sleep are decided.

    `wear` is blank if it is not checked. `epochs` are `short_epochs`, and need gravity. A phone
    lies still whether or not its owner sleeps, so it shows no sleep.
    """

    info: ModelInfo
    duration: float
    timeline: Timeline
    cadence: Cadence
    wear: Wear
    idle: Spans
    epochs: np.ndarray
    calibration: Calibration
    is_phone: bool = False
    # The local clock at time 0, in seconds since it showed 1970.
    local_start: float | None = None

    @property
    def shows_sleep(self) -> bool:
        return len(self.epochs) > 0 and not self.is_phone


class _Block(NamedTuple):
    end: float
    timelines: list[Timeline]
    cadence: Cadence
    wear: Wear
    epochs: np.ndarray


@dataclass
class BlockProcessor:
    """Measures samples a block at a time, so that a month takes little more memory than a day.

    Time rises from 0. Live input has no `classifier` here, as its classes cannot wait for a block.
    """

    info: ModelInfo
    checks_wear: bool
    classifier: WindowClassifier | None = None
    on_block: Callable[[Series], None] = lambda series: None
    # Whether the device is known to repeat its last sample in idle sleep.
    repeats_when_idle: bool = False

    def __post_init__(self) -> None:
        self._counter = StepCounter(unclear=True)
        self._buffer: list[Series] = []
        self._blocks: list[_Block] = []
        self._done_until = self._latest = 0.0
        self._resolution = np.inf

    def push(self, series: Series) -> None:
        for first in range(0, len(series), _BLOCK_SAMPLES):
            self._buffer.append(series[first : first + _BLOCK_SAMPLES])
            self._latest = float(self._buffer[-1].time[-1])
            self.process(CONTEXT_SECONDS, _BLOCK_SAMPLES)
        if len(self._buffer) > _MOST_CHUNKS:
            self._buffer = [Series.join(self._buffer)]

    def process(self, least_seconds: float, least_samples: int = 0) -> None:
        """Measure and release the buffered samples, if there are enough for a block."""
        until = (self._latest - CONTEXT_SECONDS) // EPOCH_SECONDS * EPOCH_SECONDS
        if (
            until > self._done_until + least_seconds
            and sum(map(len, self._buffer)) >= least_samples
        ):
            self._blocks.append(self._block(until, self._counter))
            self._buffer = [self._buffer[0].between(until - CONTEXT_SECONDS, np.inf)]
            self._done_until = until

    def forget_before(self, moment: float) -> None:
        self._blocks = [each for each in self._blocks if each.end > moment]

    def measurement(
        self, idle: Spans | None = None, has_gravity: bool | None = None
    ) -> Measurement:
        """Measure as if the recording ended here. Without a `classifier`, more may be pushed.

        `idle` is the idle sleep that the device reports. Gravity is detected unless it is stated.
        """
        blocks = [*self._blocks, self._block(np.inf, deepcopy(self._counter))]
        wear, reported = Wear.join([each.wear for each in blocks]), idle or Spans()
        epochs, idle = np.concatenate([each.epochs for each in blocks]), wear.idle | reported
        if has_gravity is None:
            has_gravity = np.median(np.linalg.norm(epochs["mean"], axis=1)) > LEAST_GRAVITY
        still = wear.epochs[wear.epochs["deviation"] < STILL_G]
        # A repeated row is one noisy sample, so it is not used for calibration.
        still = still[idle.overlap(still["start"], still["end"]) < 1]
        timelines = [part for each in blocks for part in each.timelines]
        cadence = Cadence.join([each.cadence for each in blocks])
        timeline = Timeline.empty(0)
        if self.classifier:
            timeline = self.classifier.at_pace(Timeline.join(timelines), cadence)
        return Measurement(
            self.info,
            max([self._latest + 1 / self.info.rate_hz, *reported.ends.tolist()]),
            timeline,
            cadence,
            Wear(wear.epochs, idle, wear.stuck - idle) if self.checks_wear else Wear(),
            idle,
            epochs if has_gravity else epochs[:0],
            Calibration.of(still["mean"]) if has_gravity else Calibration(),
        )

    def _block(self, until: float, counter: StepCounter) -> _Block:
        """Measure up to `until`. Samples on both sides are read too, as a fault may cross over."""
        self._buffer = [buffer := Series.join(self._buffer)]
        # A live block is short, and one that is wholly idle does not show the sensor's resolution.
        known = np.inf if self.classifier else self._resolution
        self._resolution = resolution = min(resolution_of(buffer), known)
        idle, stuck = idle_and_stuck(buffer, resolution, self.repeats_when_idle)
        period = Spans([self._done_until], [until])
        wear = Wear(idle=idle & period, stuck=stuck & period if self.checks_wear else Spans())
        series = buffer.between(self._done_until, until)
        # The smoother must not see a stuck axis, which would affect the windows beside it.
        parts = [series.between(*span) for span in ~wear.stuck]

        def measure_signal() -> tuple[Cadence, Wear, np.ndarray]:
            if len(series):
                self.on_block(series)
            epochs = wear_epochs(buffer, resolution)
            epochs = epochs[period.holds((epochs["start"] + epochs["end"]) / 2)]
            cadence = Cadence.join(list(_feed(counter, parts, until)))
            return cadence, replace(wear, epochs=epochs), short_epochs(series)

        # ONNX Runtime releases the GIL, so a second core does the rest meanwhile.
        with ThreadPoolExecutor(1) as pool:
            signal = pool.submit(measure_signal)
            timelines = list(_feed(self.classifier, parts, until)) if self.classifier else []
            return _Block(until, timelines, *signal.result())


def _feed(
    stream: WindowClassifier | StepCounter, parts: list[Series], until: float
) -> Iterator[Any]:
    """Push the parts, with a flush at the fault between any two and at the recording's end."""
    for number, part in enumerate(parts, 1):
        yield stream.push(part.time, part.values)
        if number < len(parts) or until == np.inf:
            yield stream.flush()
