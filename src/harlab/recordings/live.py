"""Read a table from a stream while it is still being written."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from itertools import chain
from typing import BinaryIO

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.assembly.order import put_in_order
from harlab.recordings.assembly.tables import findings_of
from harlab.recordings.chunks import Chunk
from harlab.recordings.clock.bursts import LiveDejitter, may_show_packets_later
from harlab.recordings.clock.local import WrittenZones
from harlab.recordings.clock.repeats import with_repeats
from harlab.recordings.clock.rows import RowReader, Rows
from harlab.recordings.clock.seconds import tick_of
from harlab.recordings.clock.streams import into_tracks
from harlab.recordings.decoding.encodings import TextStream
from harlab.recordings.decoding.headers import header_of_motion
from harlab.recordings.decoding.text import TextTable
from harlab.recordings.faults import with_filename
from harlab.recordings.formats.metadata import Metadata
from harlab.recordings.naming.layout import Layout, name_columns
from harlab.recordings.options import ReadOptions
from harlab.recordings.recording import Findings
from harlab.recordings.series import Series
from harlab.recordings.units.conversion import convert
from harlab.recordings.units.decision import decide
from harlab.recordings.words import listed

# Units, rate and gravity are decided from the first rows, and then kept.
_DECIDING_ROWS = 40
_DECIDING_SECONDS = 2


def read_live(
    stream: BinaryIO, options: ReadOptions | None = None, name: str = "standard input"
) -> Iterator[tuple[np.ndarray, np.ndarray, Findings]]:
    """Chunks of time and values as they arrive, in constant memory. Rows are not sorted."""
    options = options or ReadOptions()
    with with_filename(name):
        table = TextTable(TextStream(stream, options.encoding), header_of_motion(options.columns))
        layout = name_columns(table, "", options)
        if layout.accelerometer is None:
            raise HarlabError("it has no acceleration, and an accelerometer is needed")
        chunks = with_repeats(table.chunks(layout.numeric, layout.textual), layout.time)
        reader = RowReader(layout, options)
        head, scale = _head(reader, chunks, layout, options)
        _check_is_one_stream(head, layout)
        (device,) = into_tracks(deepcopy(head), layout, Metadata(), options, []).values()
        decision = decide(device, Metadata(), options)
        motion = convert(device, decision)
        ordered = max(put_in_order(motion.track.series[motion.track.is_complete], []), key=len)
        if len(ordered) < 2:
            raise HarlabError("time does not advance; give --rate or --time-column")
        found = findings_of(motion, ordered, [])
        dejitter = LiveDejitter(head.ticks * scale, head.sensors[layout.accelerometer])
        for rows in chain([head], (reader.read([chunk]) for chunk in chunks)):
            _check_is_one_stream(rows, layout)
            time = rows.ticks * scale
            for sensor, values in zip(device, rows.sensors.values(), strict=True):
                device[sensor] = replace(device[sensor], series=Series(time, values))
            motion = convert(device, decision)
            series = motion.track.series[motion.is_usable]
            yield dejitter(series.time), series.values, found


def _check_is_one_stream(rows: Rows, layout: Layout) -> None:
    header = tuple(layout.header[column] for column in layout.streams)
    streams = [" ".join(each) for each in rows.stream_groups if any(each) and each != header]
    if streams[1:]:
        raise HarlabError(f"it has rows of {listed(streams)}, which are told apart only in a file")


def _head(
    reader: RowReader, chunks: Iterator[Chunk], layout: Layout, options: ReadOptions
) -> tuple[Rows, float]:
    """Read enough rows to detect units and rate. Returns them, and the seconds per tick."""
    head = reader.read([next(chunks)])
    while True:
        if len(head.ticks) >= _DECIDING_ROWS:
            _, scale = tick_of(head.ticks, layout, options)
            span = np.nanmax(head.ticks) - np.nanmin(head.ticks)
            is_enough = span * scale >= _DECIDING_SECONDS
            if (is_enough and not may_show_packets_later(head.ticks)) or len(head.ticks) > 100_000:
                return head, scale
        if (chunk := next(chunks, None)) is None:
            return head, tick_of(head.ticks, layout, options)[1]
        more = reader.read([chunk])
        sensors = {name: np.vstack([head.sensors[name], v]) for name, v in more.sensors.items()}
        ticks, streams = np.r_[head.ticks, more.ticks], np.r_[head.streams, more.streams]
        head = replace(head, ticks=ticks, sensors=sensors, streams=streams, zones=WrittenZones())
