"""Run the reader's steps, from a path to recordings."""

from collections.abc import Iterator
from contextlib import suppress
from os import PathLike
from pathlib import Path

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.assembly.pieces import assemble_pieces
from harlab.recordings.assembly.tables import assemble
from harlab.recordings.clock.joining import TimedTable, join_tables
from harlab.recordings.clock.packets import time_packets
from harlab.recordings.clock.repeats import with_repeats
from harlab.recordings.clock.rows import RowReader
from harlab.recordings.clock.skin import is_skin_header, skin_of_e4, skin_of_embraceplus
from harlab.recordings.clock.streams import into_tracks
from harlab.recordings.decoding.encodings import TextStream
from harlab.recordings.decoding.headers import header_of_motion
from harlab.recordings.decoding.tables import open_table, small_tables
from harlab.recordings.faults import ErrorHandler, NoMotionError, with_filename
from harlab.recordings.finding.exports import Export, Member
from harlab.recordings.finding.files import find_exports
from harlab.recordings.formats.device import DeviceInfo, Maker, Packets
from harlab.recordings.formats.metadata import HEADINGS, Metadata, metadata_of
from harlab.recordings.formats.sensors import Sensor
from harlab.recordings.labels import LabelColumns
from harlab.recordings.naming.layout import name_columns
from harlab.recordings.options import ReadOptions
from harlab.recordings.recording import Reading, Recording, gather, noted
from harlab.recordings.selection import choose_device, options_beside, select_exports
from harlab.recordings.series import Series
from harlab.recordings.units.conversion import convert, convert_pieces
from harlab.recordings.units.decision import decide_each


def read_recordings(
    path: str | PathLike[str],
    options: ReadOptions | None = None,
    on_error: ErrorHandler | None = None,
) -> Iterator[Recording]:
    """The recordings in a file, archive, workbook or folder, one at a time.

    A table gives one recording for each device, and one more whenever its clock restarts. A fault
    raises `HarlabError`, or goes to `on_error` so that the other files are still read. Beside
    recordings, tables with no acceleration are passed over, and named in a note on the first.
    """
    for reading in readings(path, options or ReadOptions(), on_error):
        try:
            recordings = gather(reading)
        except HarlabError as error:
            if on_error is None:
                raise
            on_error(error)
        else:
            yield from recordings


def readings(
    path: str | PathLike[str],
    options: ReadOptions,
    on_error: ErrorHandler | None = None,
) -> Iterator[Reading]:
    """A lazy `Reading` of each export at `path`. Only errors in finding files go to `on_error`."""
    exports, notes = find_exports(Path(path), options.encoding, on_error), list[str]()
    if exports[1:]:
        exports = select_exports(exports, f"{Path(path).as_posix()}/", options, notes)
    return (read_export(export, options, pending=notes) for export in exports)


def read_export(
    export: Export,
    options: ReadOptions,
    labels: LabelColumns | None = None,
    pending: list[str] | None = None,
) -> Reading:
    """Read one export. The `pending` notes are moved to its first recording."""
    pending, notes = [] if pending is None else pending, list[str]()
    with with_filename(export.name):
        export, options = choose_device(export, options, notes)
        if (maker := export.sensors[0].maker) and labels and labels.names:
            raise HarlabError(f"a device's file has no column {labels.names[0]!r}")
        parts = _of_device(export, maker, options) if maker else _of_tables(export, options, labels)
        for part in parts:
            if isinstance(part, Recording):
                part = noted(part, notes + pending)
                pending.clear()
            yield part


def _of_device(export: Export, maker: Maker, options: ReadOptions) -> Reading:
    """Read a device's binary file block by block. It has no columns to identify."""
    info = DeviceInfo(maker.name)
    packets = _read_packets(export.sensors[0], maker, info)
    timed = time_packets(packets, info)
    converted = convert_pieces(timed, info, options)
    return assemble_pieces(export.name, converted, info, options)


def _read_packets(member: Member, maker: Maker, info: DeviceInfo) -> Iterator[Packets]:
    with member.open() as stream:
        samples = 0
        for packets in maker.read(stream, info):
            samples += packets.values.shape[1]
            info.expected_samples = samples * member.size // max(stream.tell(), 1)
            yield packets


def _of_tables(export: Export, options: ReadOptions, labels: LabelColumns | None) -> Reading:
    notes: list[str] = []
    metadata = metadata_of(small_tables(export.metadata, HEADINGS))
    is_alone = len(export.sensors) == 1
    tables = (
        _timed(member, metadata, options if is_alone else options_beside(member, options), labels)
        for member in export.sensors
    )
    devices = join_tables(tables, is_alone, options.device, notes)
    decisions = decide_each(devices, metadata, options, notes)
    motions = {name: convert(devices[name], decision) for name, decision in decisions.items()}
    skin = [_skin(export.thermometer)] if export.thermometer else []
    return (each.with_skin(skin) for each in assemble(export.name, motions, options, labels, notes))


def _skin(member: Member) -> Series:
    with with_filename(member.name), member.open() as stream:
        if (skin := skin_of_e4(TextStream(stream, member.encoding))) is not None:
            return skin
        with suppress(NoMotionError), open_table(member, is_skin_header) as table:
            return skin_of_embraceplus(table)
        return Series(np.empty(0), np.empty(0))


def _timed(
    member: Member, metadata: Metadata, options: ReadOptions, labels: LabelColumns | None
) -> TimedTable:
    """Decode one table, identify its columns and convert its time to seconds."""
    timed, is_header = TimedTable(member), header_of_motion(options.columns)
    with with_filename(member.name, timed.faults.append), open_table(member, is_header) as table:
        layout = name_columns(table, member.name, options, labels.names if labels else ())
        timed.sensors, timed.header = list(layout.triples), layout.header
        if layout.triples.keys() <= {Sensor.MAGNETOMETER, Sensor.OTHER}:
            timed.notes.append(f"{member.stem} left out, as its sensor is not used")
            return timed
        chunks = with_repeats(table.chunks(layout.numeric, layout.textual), layout.time)
        rows = RowReader(layout, options).read(chunks)
        timed.streams = [" ".join(values) for values in rows.stream_groups]
        timed.devices = into_tracks(rows, layout, metadata, options, timed.notes)
    return timed
