"""Choose what to read among several exports or devices, by a look at their headers."""

from contextlib import suppress
from dataclasses import replace

from harlab.errors import HarlabError
from harlab.recordings.decoding.headers import header_of_motion
from harlab.recordings.decoding.tables import open_table
from harlab.recordings.faults import BinaryFileError, NoClockError, NoMotionError, with_filename
from harlab.recordings.finding.exports import Export, Member
from harlab.recordings.formats.sensors import ACCELEROMETERS, COMPANIONS
from harlab.recordings.naming.layout import name_columns
from harlab.recordings.options import ReadOptions
from harlab.recordings.words import is_called, listed


def select_exports(
    exports: list[Export], folder: str, options: ReadOptions, notes: list[str]
) -> list[Export]:
    """The exports with acceleration, narrowed to those named after `options.device`, if any are."""
    named = {e.sensors[0].folder for e in exports if e.sensors[0].sensor in ACCELEROMETERS}
    usable = [
        each
        for each in exports
        if has_acceleration_data(each, options, each.sensors[0].folder in named)
    ]
    if not usable:
        return exports[:1]  # Reading the first gives the error to report.
    asked = [each for each in usable if _names_device(each, folder, options.device)] or usable
    for among, kept, reason in (
        (exports, usable, "no acceleration was found there"),
        (usable, asked, "of another device"),
    ):
        names = {each.name for each in kept}
        if others := [each.name.removeprefix(folder) for each in among if each.name not in names]:
            notes.append(f"{listed(others)} left out, as {reason}")
    return asked


def _names_device(export: Export, folder: str, device: str | None) -> bool:
    names = (each.sensors[0].name.removeprefix(folder) for each in export.all)
    return any(is_called(name, device) for name in names) if device else False


def choose_device(
    export: Export, options: ReadOptions, notes: list[str]
) -> tuple[Export, ReadOptions]:
    """Choose the phone over a watch or earbuds in its export, unless `options.device` names one."""
    devices = [each for each in export.all if export.beside and _has_motion(each, options)]
    wanted = [each for each in devices if options.device and is_called(each.stem, options.device)]
    if wanted:
        options = replace(options, device=None)
    elif others := [each.stem for each in devices[1:]]:
        notes.append(f"{listed(others)} left out, as of another device: choose with --device")
    if unused := [each.stem for each in export.beside if each not in devices]:
        notes.append(f"{listed(unused)} left out, as no acceleration was found there")
    return replace([*wanted, *devices, export][0], name=export.name), options


def has_acceleration_data(
    export: Export, options: ReadOptions, has_named_accelerometer: bool = False
) -> bool:
    """`has_named_accelerometer`: a file in its folder is named as the accelerometer's."""
    return any(_has_motion(each, options, has_named_accelerometer) for each in export.all)


def options_beside(member: Member, options: ReadOptions) -> ReadOptions:
    """The options for one table of several. Column flags apply only to the accelerometer's."""
    is_sibling = member.sensor in COMPANIONS
    return replace(options, columns=None, gyro_columns=None) if is_sibling else options


def _has_motion(
    export: Export, options: ReadOptions, has_named_accelerometer: bool = False
) -> bool:
    """Whether an export has acceleration. An unreadable one counts, so that its error is shown."""
    try:
        return any(
            _has_acceleration(each, options_beside(each, options)) for each in export.sensors
        )
    except HarlabError as error:
        is_binary = isinstance(error, BinaryFileError) and export.name.lower().endswith(".bin")
        is_other = is_binary or (has_named_accelerometer and isinstance(error, NoClockError))
        return export.sensors[0].sensor in ACCELEROMETERS or not is_other


def _has_acceleration(member: Member, options: ReadOptions) -> bool:
    if member.maker:
        return True
    is_header = header_of_motion(options.columns)
    with (
        suppress(NoMotionError),
        with_filename(member.name),
        open_table(member, is_header) as table,
    ):
        return name_columns(table, member.name, options).accelerometer is not None
    return False
