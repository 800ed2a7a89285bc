"""Decide, from a table's head, which of its columns are read and as what."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from harlab.errors import HarlabError
from harlab.recordings.decoding.tables import Table
from harlab.recordings.faults import NoMotionError
from harlab.recordings.formats.apps import App, app_of
from harlab.recordings.formats.headings import Triple
from harlab.recordings.formats.sensors import ACCELEROMETERS, Sensor, sensor_in_row
from harlab.recordings.naming.axes import choose_triples, column_of
from harlab.recordings.naming.times import TimeColumns, choose_time, time_candidates
from harlab.recordings.options import ReadOptions
from harlab.recordings.words import is_number, words_in

_DEVICE_COLUMN = (
    r"(device|sensor|imu|node) ?(id|name|number|no|type|address|location|position)?"
    r"|(mac|unit|tag|board|watch|phone) ?id|(mac ?)?address|mac"
    r"|serial( number)?|placement|body ?(part|location)|设备(名称)?"
)
_ID_COLUMN = r"(\w+ )?(id|type|channel|source|unit|tag|user|subject|participant)"
_MOST_STREAMS = 32


@dataclass(frozen=True, eq=False)
class Layout:
    """A table's best accelerometer, gravity and gyroscope columns, and its time.

    The columns in `labels` are asked for; those in `streams` tell sensors and devices apart.
    """

    app: App
    header: list[str]
    triples: dict[Sensor, Triple]
    time: TimeColumns
    labels: list[int]
    streams: list[int]
    notes: list[str]

    @property
    def accelerometer(self) -> Sensor | None:
        return next((each for each in ACCELEROMETERS if each in self.triples), None)

    @property
    def axes(self) -> list[int]:
        return [column for triple in self.triples.values() for column in triple.columns]

    @property
    def numeric(self) -> list[int]:
        return self.axes + self.time.numeric

    @property
    def textual(self) -> list[int]:
        return sorted({*self.labels, *self.streams, *self.time.textual})


def name_columns(
    table: Table, file_name: str, options: ReadOptions, label_columns: Sequence[str] = ()
) -> Layout:
    header, notes = table.header, list[str]()
    app = app_of(table.preamble, header, table.sample)
    triples = choose_triples(table, file_name, app, options, notes)
    if not any(re.match(r"\W*\d", cell) for row in table.sample for cell in row):
        raise NoMotionError("there is a header but no rows of numbers")
    axes = [column for triple in triples.values() for column in triple.columns]
    labels = [
        column_of(header, each) for each in label_columns if triples.keys() & {*ACCELEROMETERS}
    ]
    if labels and table.encoding_note:
        notes.append(table.encoding_note)
    clocks, taken = time_candidates(table, options), {*axes, *labels}
    if len(set(axes)) < len(axes) or (options.time_column is not None and clocks[0] in taken):
        raise HarlabError("one column is given two meanings")
    time = choose_time(table, [each for each in clocks if each not in taken], app, options)
    streams = _stream_columns(table, {*taken, *clocks})
    return Layout(app, header, triples, time, labels, streams, notes)


def _stream_columns(table: Table, taken: set[int]) -> list[int]:
    """The columns that name a row's sensor or device, known by name or by alternating values."""
    found = []
    for column, (name, cells) in enumerate(zip(table.header, table.sample_columns, strict=True)):
        values, words = set(cells) - {""}, words_in(name)
        if column in taken or not 0 < len(values) <= min(_MOST_STREAMS, len(cells) / 3):
            continue
        is_text = not any(map(is_number, values))
        takes_turns = sum(a != b for a, b in pairwise(filter(None, cells))) > 0.3 * len(cells)
        names_sensors = is_text and all(len(each) > 2 and sensor_in_row(each) for each in values)
        is_id = is_text or re.fullmatch(_ID_COLUMN, words)
        if re.fullmatch(_DEVICE_COLUMN, words) or names_sensors or (takes_turns and is_id):
            found.append(column)
    return found
