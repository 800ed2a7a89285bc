"""From a path to recordings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta, tzinfo
from os import PathLike
from pathlib import Path

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.calibration import Calibration
from harlab.recordings.clocks import EPOCH
from harlab.recordings.columns import ACCELEROMETERS, Sensor
from harlab.recordings.context import Context, read_context
from harlab.recordings.conversion import Conversion, Track
from harlab.recordings.layout import Layout, header_test
from harlab.recordings.options import ReadOptions
from harlab.recordings.ordering import Series, put_in_order
from harlab.recordings.recording import Recording
from harlab.recordings.sources import ErrorHandler, Export, blaming, find_exports
from harlab.recordings.tables import open_table
from harlab.recordings.text import NoMotionError


def read_recordings(
    path: str | PathLike[str],
    options: ReadOptions | None = None,
    split_by: Sequence[str] = (),
    on_error: ErrorHandler | None = None,
) -> Iterator[Recording]:
    """The recordings in a file, archive, workbook or folder, one at a time.

    A table gives one recording for each combination of values in the `split_by` columns, and
    one more whenever its clock restarts. A fault raises `HarlabError`, or goes to `on_error`
    so that the other files are still read. Beside recordings, tables with no motion columns
    are passed over.
    """
    exports = find_exports(Path(path), on_error)
    passed_over: list[HarlabError] = []
    for export in exports:
        recordings = []
        with blaming(export.name, on_error):
            try:
                recordings = _read_export(export, options or ReadOptions(), split_by)
            except NoMotionError as error:
                passed_over.append(error)
        yield from recordings
    if exports and len(passed_over) == len(exports):
        with blaming(exports[0].name, on_error):
            raise passed_over[0]


def _read_export(export: Export, options: ReadOptions, split_by: Sequence[str]) -> list[Recording]:
    context = read_context(export.metadata)
    tracks, groups = _read_tracks(export, options, split_by)
    main, calibration = _best_accelerometer(tracks, options)
    sign = options.sign or context.sign or main.layout.dialect.sign
    conversion = Conversion.decide(tracks, calibration, sign, options)
    usable = conversion.apply(main, tracks)
    notes = [f"{lost:,} empty or unreadable rows left out"] if (lost := (~usable).sum()) else []
    origin = main.layout.clock.origin
    if context.starts and origin is None:
        context.restore_pauses(main.series.time)
        origin = EPOCH + timedelta(seconds=context.starts[0][1])

    pieces: list[tuple[Series, dict[str, str], bool]] = []
    for labels, number in (main.layout.labels or {(): 0}).items():
        if split_by:
            own = main.series[np.flatnonzero(usable & (groups[main.sensor] == number))]
        else:
            own = main.series.keep(usable)
        named = dict(zip(split_by, labels, strict=True))
        ordered = put_in_order(own, notes)
        pieces += [(each, named, each is ordered[0]) for each in ordered if len(each) > 1]
    if not pieces:
        raise HarlabError("fewer than two rows have a time of their own and usable values")
    longest = max((series for series, _, _ in pieces), key=len)
    found = conversion.findings(main, tracks, longest.time, notes)
    recordings = []
    for series, named, is_first in pieces:
        # Once a clock has jumped back, its dates can no longer be believed.
        start = _start(origin if is_first else None, series, options.zone, context)
        np.subtract(series.time, series.time[0], out=series.time)
        recordings.append(Recording(export.name, series.time, series.values, found, start, named))
    return recordings


def _read_tracks(
    export: Export, options: ReadOptions, split_by: Sequence[str]
) -> tuple[dict[Sensor, Track], dict[Sensor, np.ndarray]]:
    tracks: dict[Sensor, Track] = {}
    groups = {}
    empty: NoMotionError | None = None
    opened = False
    for member in export.sensors:
        # Column flags describe the accelerometer's table, not its siblings.
        is_sibling = len(export.sensors) > 1 and member.key.startswith(("gyro", "grav", "magn"))
        own = replace(options, columns=None, gyro_columns=None) if is_sibling else options
        try:
            with blaming(member.name), open_table(member, header_test(own)) as table:
                layout = Layout(table, member.stem, own, split_by)
                opened = True
                if not layout.triples:
                    continue
                rows = layout.collect(layout.chunks())
                np.multiply(rows.ticks, layout.clock.settle(rows.ticks), out=rows.ticks)
        except NoMotionError as error:
            empty = empty or error
            continue
        for sensor in layout.triples:
            track = Track(layout, sensor, Series(rows.ticks, rows.sensors[sensor]))
            if sensor not in tracks and (sensor in ACCELEROMETERS or track.is_complete.any()):
                tracks[sensor], groups[sensor] = track, rows.groups
    if empty and not opened:
        raise empty
    return tracks, groups


def _best_accelerometer(
    tracks: dict[Sensor, Track], options: ReadOptions
) -> tuple[Track, Calibration]:
    """The first that has gravity or can be given it; failing that, the first."""
    fallback = None
    for track in (tracks[sensor] for sensor in ACCELEROMETERS if sensor in tracks):
        calibration = track.calibrate(options)
        if calibration.has_gravity or Sensor.GRAVITY in tracks:
            return track, calibration
        fallback = fallback or (track, calibration)
    if fallback is None:
        present = " and ".join(tracks) or "another sensor's"
        raise HarlabError(f"it has only {present} data, and an accelerometer is needed")
    return fallback


def _start(
    origin: datetime | None, series: Series, zone: tzinfo | None, context: Context
) -> datetime | None:
    if origin is None:
        return None
    try:
        start = origin + timedelta(seconds=float(series.time[0]))
    except OverflowError:
        return None
    zone = zone or context.zone
    if zone is None:
        return start
    return start.astimezone(zone) if start.tzinfo else start.replace(tzinfo=zone)
