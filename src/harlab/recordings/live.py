"""Read a table while it is still being written."""

from collections.abc import Iterator
from copy import deepcopy
from itertools import chain
from typing import BinaryIO

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.columns import Sensor
from harlab.recordings.conversion import Conversion, Track
from harlab.recordings.layout import Layout, Rows, header_test
from harlab.recordings.options import ReadOptions
from harlab.recordings.ordering import Series, put_in_order
from harlab.recordings.recording import Findings
from harlab.recordings.sources import blaming
from harlab.recordings.text import TextTable

# Units, rate and gravity are decided from the first rows, and then kept.
_DECIDING_ROWS = 40
_DECIDING_SECONDS = 2


def read_live(
    stream: BinaryIO, options: ReadOptions | None = None, name: str = "standard input"
) -> Iterator[tuple[np.ndarray, np.ndarray, Findings]]:
    """Chunks of time and values as they arrive, in constant memory. Rows are not sorted."""
    options = options or ReadOptions()
    with blaming(name):
        layout = Layout(TextTable(stream, header_test(options)), "", options)
        if layout.accelerometer is None:
            raise HarlabError("it has no acceleration, and an accelerometer is needed")
        batches = (layout.collect([chunk]) for chunk in layout.chunks())
        head, scale = _head(layout, batches)
        conversion = found = None
        for rows in chain([head], batches):
            time = rows.ticks * scale
            tracks = {
                sensor: Track(layout, sensor, Series(time, values))
                for sensor, values in rows.sensors.items()
            }
            main = tracks[layout.accelerometer]
            if conversion is None:
                gyroscope = tracks.get(Sensor.GYROSCOPE)
                if gyroscope and not gyroscope.is_complete.any():
                    del tracks[Sensor.GYROSCOPE]
                sign = options.sign or layout.dialect.sign
                conversion = Conversion.decide(tracks, main.calibrate(options), sign, options)
            series = main.series[conversion.apply(main, tracks)]
            if found is None:
                ordered = max(put_in_order(deepcopy(series), []), key=len)
                if len(ordered) < 2:
                    raise HarlabError("time does not advance; give --rate or --time-column")
                found = conversion.findings(main, tracks, ordered.time, [])
            yield series.time, series.values, found


def _head(layout: Layout, batches: Iterator[Rows]) -> tuple[Rows, float]:
    head = next(batches)
    while True:
        if len(head.ticks) >= _DECIDING_ROWS:
            scale = layout.clock.settle(head.ticks)
            span = np.nanmax(head.ticks) - np.nanmin(head.ticks)
            if span * scale >= _DECIDING_SECONDS or len(head.ticks) > 100_000:
                return head, scale
        if (more := next(batches, None)) is None:
            return head, layout.clock.settle(head.ticks)
        sensors = {name: np.vstack([head.sensors[name], v]) for name, v in more.sensors.items()}
        head = Rows(np.r_[head.ticks, more.ticks], sensors, head.groups)
