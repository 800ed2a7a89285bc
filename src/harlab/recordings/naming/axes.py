"""Choose, among a table's groups of three columns, those of one device."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.decoding.tables import Table
from harlab.recordings.faults import EPOCH_COUNTS, EpochCountsError, NoMotionError
from harlab.recordings.formats.apps import App
from harlab.recordings.formats.headings import Triple, device_in, find_triples, range_in, unit_of
from harlab.recordings.formats.sensors import ACCELEROMETERS, Sensor, sensor_named, sensor_of_file
from harlab.recordings.options import ReadOptions
from harlab.recordings.words import is_called, is_number, listed, words_in

_OF_EPOCHS = r"axis ?[123]|\b(counts?|cpm|vm|vector magnitude|activity|enmo|svm)\b"


def column_of(header: list[str], wanted: str | int) -> int:
    names = [name.casefold() for name in header]
    text = str(wanted).strip().casefold()
    if text in names:
        return names.index(text)
    if text.isdecimal() and 1 <= int(text) <= len(header):
        return int(text) - 1
    raise HarlabError(f"no column {wanted!r} among {', '.join(header[:12])}")


def is_headerless(table: Table) -> bool:
    return all(name.isdecimal() for name in table.header)


def columns_with_digits(table: Table) -> list[int]:
    """The columns that may hold times or samples, unlike the name of a sensor or an activity."""
    rows = [row for row in table.sample if len(row) >= len(table.header)]
    columns = range(len(table.header))
    return [c for c in columns if not rows or any(re.search(r"\d", row[c]) for row in rows)]


def choose_triples(
    table: Table, file_name: str, app: App, options: ReadOptions, notes: list[str]
) -> dict[Sensor, Triple]:
    """The best accelerometer with its gravity and gyroscope, or else whatever the table has."""
    header = table.header
    given = {
        sensor: _given(sensor, header, axes)
        for sensor, axes in (
            (Sensor.PLAIN, options.columns),
            (Sensor.GYROSCOPE, options.gyro_columns),
        )
        if axes
    }
    try:
        found = _by_position(table, app) if is_headerless(table) else find_triples(header)
    except HarlabError:
        if not options.columns:
            raise
        found = []
    if file_name.lower().endswith(".log"):
        found = [each for each in found if not _is_prose(table, each)]
    taken = {column for triple in given.values() for column in triple.columns}
    found = [each for each in found if not taken.intersection(each.columns)]
    found = [_named(each, header, file_name, [*given.values(), *found]) for each in found]
    found.sort(key=lambda each: header[each.columns[0]].lower())
    if not (found or given):
        _check_is_not_of_epochs(table)
        raise NoMotionError(
            f"found no x, y and z acceleration among {', '.join(header[:12])[:300]}; "
            "name the columns with --columns"
        )
    names = {each: header[each.columns[0]] for each in [*given.values(), *found]}
    accelerometers = [each for each in found if each.sensor in ACCELEROMETERS]
    best = given.get(Sensor.PLAIN) or _best(accelerometers, names, options.device, notes)
    if best is None:
        return {each.sensor: each for each in reversed(found)} | given
    if best.is_guess:
        notes.append("there is no header: columns 2 to 4 are taken for acceleration")
    wanted = {Sensor.GYROSCOPE}
    if not options.columns and best.sensor is not Sensor.TOTAL and options.gravity != "removed":
        wanted.add(Sensor.GRAVITY)
    device = device_in(names[best])
    if others := [names[each] for each in accelerometers if device_in(names[each]) != device]:
        notes.append(f"{listed(others)} left out, as of another device: choose with --columns")
        found = [each for each in found if device_in(names[each]) == device]
    companions = {each.sensor: each for each in reversed(found) if each.sensor in wanted}
    return {best.sensor: best} | companions | given


def _check_is_not_of_epochs(table: Table) -> None:
    """Refuse activity counts per epoch, which are never negative and span a wide range."""
    columns = [c for c, name in enumerate(table.header) if re.search(_OF_EPOCHS, words_in(name))]
    cells = [(row[c], c) for row in table.sample for c in columns if len(row) > c]
    sums = [table.number(cell, column) for cell, column in cells if is_number(cell)]
    has_steps = "steps" in map(words_in, table.header)
    are_counts = sums and min(sums) >= 0 and (has_steps or min(sums) <= max(sums) / 10)
    if are_counts or re.search(r"(?i)actiwa|epoch length", table.preamble):
        raise EpochCountsError(EPOCH_COUNTS)


def _is_prose(table: Table, triple: Triple) -> bool:
    """A program's log may mention x, y and z, or have three numbers among its words."""
    rows = [row for row in table.sample if len(row) > max(triple.columns)]
    rows = [row for row in rows if all(is_number(row[column]) for column in triple.columns)]
    if is_headerless(table):
        words = (re.findall(r"(?i)\b(?!nan)[a-z]{3,}", " ".join(row)) for row in rows)
        return sum(len(set(each)) < 2 for each in words) < len(table.sample) / 4
    return len(rows) < len(table.sample) / 10


def _given(sensor: Sensor, header: list[str], axes: Sequence[str | int]) -> Triple:
    columns = tuple(column_of(header, axis) for axis in axes)
    name = header[columns[0]]
    if unit_of(name) == "tesla":
        raise HarlabError(f"{name} is a magnetometer's column")
    return Triple(sensor, columns, unit_of(name), sensor_named(name) not in ACCELEROMETERS)


def _by_position(table: Table, app: App) -> list[Triple]:
    """Guess the axes of a headerless table: x, y and z last, or time and two or three sensors."""
    width = len(table.header)
    if app.columns and width > max(app.columns):
        return [Triple(Sensor.PLAIN, app.columns, None)]
    if len(numeric := columns_with_digits(table)) in (3, 4):
        return [Triple(Sensor.UNNAMED, tuple(numeric[-3:]), None)]
    rows = [row for row in table.sample if len(row) >= width]
    if width not in (7, 10) or not rows:
        return []
    triples = [Triple(Sensor.PLAIN, (1, 2, 3), None, is_bare=True, is_guess=True)]
    # Unlike light, temperature or a magnetic field, rotation goes both ways about every axis.
    following = np.array([[table.number(row[c], c) for c in (4, 5, 6)] for row in rows])
    if (following < 0).any(axis=0).all() and (following > 0).any(axis=0).all():
        triples.append(Triple(Sensor.GYROSCOPE, (4, 5, 6), None))
    return triples


def _named(triple: Triple, header: list[str], file_name: str, others: list[Triple]) -> Triple:
    """Assign unnamed axes to the sensor that their file is named after, or else to acceleration."""
    if triple.sensor is not Sensor.UNNAMED:
        return triple
    of_file = sensor_of_file(file_name)
    beside_accelerometer = any(each.sensor in ACCELEROMETERS for each in others)
    if re.match(r"g[\W_]?x", header[triple.columns[0]], re.I):
        is_gyroscope = beside_accelerometer or of_file is Sensor.GYROSCOPE
        return replace(triple, sensor=Sensor.GYROSCOPE if is_gyroscope else Sensor.OTHER)
    if beside_accelerometer:
        return replace(triple, sensor=Sensor.OTHER)
    return replace(triple, sensor=of_file or Sensor.PLAIN, is_bare=of_file is None)


def _best(
    accelerometers: list[Triple], names: dict[Triple, str], device: str | None, notes: list[str]
) -> Triple | None:
    asked = [each for each in accelerometers if device and is_called(names[each], device)]
    if not (accelerometers := asked or accelerometers):
        return None
    kind = min((each.sensor for each in accelerometers), key=ACCELEROMETERS.index)
    # A stated unit comes before raw counts, and a wide range before one that running exceeds.
    best, *others = candidates = sorted(
        (each for each in accelerometers if each.sensor is kind),
        key=lambda each: (not each.unit, range_in(names[each]) not in ("wr", "wide range")),
    )
    kinds = {(each.unit, range_in(names[each])) for each in candidates}
    if len(kinds) < len(candidates) or len({device_in(names[each]) for each in candidates}) > 1:
        both = listed([names[each] for each in candidates])
        raise HarlabError(f"it has several accelerometers ({both}); choose with --columns")
    if others:
        unused = listed([names[each] for each in others])
        notes.append(f"{unused} left out, as one accelerometer is enough")
    return best
