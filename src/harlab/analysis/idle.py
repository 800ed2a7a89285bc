"""Fill idle sleep with the device's last sample, as its maker's export does."""

from collections.abc import Iterator

import numpy as np

from harlab.inference.spans import Spans
from harlab.recordings.limits import PAUSE_SECONDS
from harlab.recordings.series import Series

# A device reports the start and end of idle sleep within this time of its nearest sample.
_SLACK_SECONDS = 2
_SAMPLES_AT_ONCE = 2**18


class IdleFiller:
    """Fills the gaps in which the device was idle, except for spells longer than `longest`."""

    def __init__(self, longest: float) -> None:
        self._longest, self._step = longest, 0.0
        self._last: Series | None = None

    def filled(self, series: Series, idle: Spans) -> Iterator[Series]:
        self._step = self._step or float(np.median(np.diff(series.time[:1000])))
        cuts = np.flatnonzero(np.diff(series.time if idle else []) > PAUSE_SECONDS) + 1
        for first, stop in zip([0, *cuts], [*cuts, len(series)], strict=True):
            yield from self.until(float(series.time[first]), idle)
            yield series[first:stop]
            self._last = series[np.array([stop - 1])]

    def until(self, moment: float, idle: Spans) -> Iterator[Series]:
        """The samples that fill idle sleep from the last real one up to `moment`."""
        if self._last is None:
            return
        gap = Spans([self._last.time[0] + self._step], [moment - self._step / 2])
        for start, end in Spans(idle.starts - _SLACK_SECONDS, idle.ends + _SLACK_SECONDS) & gap:
            count = int(np.ceil((end - start) / self._step)) if end - start <= self._longest else 0
            for first in range(0, count, _SAMPLES_AT_ONCE):
                time = start + np.arange(first, min(first + _SAMPLES_AT_ONCE, count)) * self._step
                yield Series(time, np.repeat(self._last.values.T, len(time), axis=1).T)
