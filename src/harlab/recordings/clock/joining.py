"""Join the tracks of an export's tables into its devices."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from harlab.errors import HarlabError
from harlab.recordings.clock.streams import Devices
from harlab.recordings.faults import NoMotionError
from harlab.recordings.finding.exports import Member
from harlab.recordings.formats.sensors import ACCELEROMETERS, COMPANIONS, Sensor
from harlab.recordings.words import is_called, listed


@dataclass
class TimedTable:
    """The result of reading one table. `streams` are the sensors or devices that its rows name."""

    member: Member
    sensors: list[Sensor] = field(default_factory=list)
    header: list[str] = field(default_factory=list)
    streams: list[str] = field(default_factory=list)
    devices: Devices = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    faults: list[HarlabError] = field(default_factory=list)


def join_tables(
    tables: Iterable[TimedTable], is_alone: bool, wanted: str | None, notes: list[str]
) -> Devices:
    """The devices that have an accelerometer. An error in another sensor's table is only noted."""
    devices: Devices = defaultdict(dict)
    present: list[Sensor] = []
    faults: list[HarlabError] = []
    for table in tables:
        member = table.member
        notes += [*member.notes, *table.notes]
        present += table.sensors
        faults += table.faults
        for fault in (each for each in table.faults if not isinstance(each, NoMotionError)):
            if is_alone or member.sensor not in COMPANIONS:
                raise fault
            notes.append(f"{member.stem} left out{str(fault).removeprefix(member.name)}")
        if not table.faults:
            _check_is_wanted(table, wanted)
        for name, tracks in table.devices.items():
            if tracks.keys() <= devices[name].keys():
                notes.append(f"{member.stem} left out, as another table has its sensor")
            devices[name] = tracks | devices[name]
    if usable := {name: each for name, each in devices.items() if each.keys() & {*ACCELEROMETERS}}:
        others = [name for name in devices if name and name not in usable]
        notes += [f"{name} left out, as it has no accelerometer" for name in others]
        return usable
    if faults and (not present or set(present) & {*ACCELEROMETERS}):
        raise faults[0]
    raise NoMotionError(
        f"it has only {listed([*dict.fromkeys(present)])} data, and an accelerometer is needed"
    )


def _check_is_wanted(table: TimedTable, wanted: str | None) -> None:
    """A device that is asked for must be named somewhere."""
    names = [table.member.name, *table.streams, *table.header]
    has_acceleration = set(table.sensors) & {*ACCELEROMETERS}
    if wanted and has_acceleration and not any(is_called(name, wanted) for name in names):
        others = f", only {listed(table.streams)}" if table.streams else ""
        raise HarlabError(f"it has no device {wanted!r}{others}")
