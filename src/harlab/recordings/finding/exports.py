"""Group tables that belong together, as apps write one for each sensor."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

from harlab.recordings.formats.device import Maker
from harlab.recordings.formats.empatica import TEMPERATURE_IN_FILE_NAME
from harlab.recordings.formats.sensors import (
    ACCELEROMETERS,
    SENSOR_IN_FILE_NAME,
    Sensor,
    sensor_of_file,
)
from harlab.recordings.words import stem_of, words_in

_METADATA = r"meta ?data ?(time|device)?"


@dataclass(frozen=True)
class Member:
    """A file, a member of an archive or a sheet. `open` gives a binary stream.

    Its `size` in bytes is 0 if unknown. Only a device's own file has a `maker`. Text with no
    `encoding` has it detected.
    """

    name: str
    open: Callable[[], Any]
    size: int = 0
    maker: Maker | None = None
    notes: tuple[str, ...] = ()
    encoding: str | None = None
    is_thermometer: bool = False

    @classmethod
    def of_rows(cls, name: str, rows: Iterable[Iterable[object]]) -> "Member":
        """The rows of a sheet or of JSON as CSV, so that one parser serves all."""
        text = io.StringIO()
        csv.writer(text).writerows(rows)
        return cls(name, partial(io.BytesIO, text.getvalue().encode(errors="replace")))

    @cached_property
    def stem(self) -> str:
        return stem_of(self.name)

    @property
    def folder(self) -> str:
        return self.name.rpartition("/")[0]

    @cached_property
    def sensor(self) -> Sensor | None:
        return sensor_of_file(self.name)


@dataclass(frozen=True)
class Export:
    """The tables of one recording, and those that describe it.

    `beside` is what the same app recorded with it: a watch, earbuds, the location.
    """

    name: str
    sensors: list[Member]
    metadata: list[Member]
    beside: list["Export"] = field(default_factory=list)
    thermometer: Member | None = None

    @property
    def all(self) -> list["Export"]:
        return [self, *self.beside]

    @property
    def stem(self) -> str:
        return self.sensors[0].stem


def group_into_exports(members: list[Member]) -> Iterator[Export]:
    """A skin thermometer's table goes with the accelerometer's whose path is otherwise the same."""
    thermometers = {_pairing(each): each for each in members if each.is_thermometer}
    paired = {_pairing(each) for each in members if each.sensor in ACCELEROMETERS}
    others = [each for each in members if not (each.is_thermometer and _pairing(each) in paired)]
    for export in _grouped(others):
        yield replace(export, thermometer=thermometers.get(_pairing(export.sensors[0])))


def _pairing(member: Member) -> tuple[str, str]:
    sensors = f"{SENSOR_IN_FILE_NAME}|{TEMPERATURE_IN_FILE_NAME}"
    return member.folder, re.sub(sensors, "", member.stem.lower())


def _grouped(members: list[Member]) -> Iterator[Export]:
    metadata: dict[str, list[Member]] = defaultdict(list)
    families: dict[tuple[str, str], list[Member]] = defaultdict(list)
    for member in members:
        parent, _, folder = member.folder.rpartition("/")
        if member.maker:
            families[member.folder, member.name].append(member)
        elif folder == "meta":
            metadata[parent].append(member)
        elif re.fullmatch(_METADATA, words_in(member.stem)):
            metadata[member.folder].append(member)
        else:
            families[_family(member)].append(member)
    by_folder: dict[str, list[Export]] = defaultdict(list)
    for (folder, rest), tables in families.items():
        if rest:
            by_folder[folder] += _exports(tables, metadata[folder])
        else:
            by_folder[folder].insert(0, Export(folder or ".", tables, metadata[folder]))
    for folder, (first, *others) in by_folder.items():
        if metadata[folder] and (folder, "") in families:
            yield replace(first, beside=others)
        else:
            yield from (first, *others)


def _family(member: Member) -> tuple[str, str]:
    """The key that groups tables: the folder, and the file name without its sensor and rate."""
    words = words_in(member.stem)
    if re.fullmatch(rf"{SENSOR_IN_FILE_NAME}|raw ?data", words):
        return member.folder, ""
    parent, _, folder = member.folder.rpartition("/")
    is_sensors_folder = re.fullmatch(SENSOR_IN_FILE_NAME, words_in(folder))
    rest = re.sub(rf"{SENSOR_IN_FILE_NAME}|\d+( \d+)? ?hz", " ", words).split()
    return parent if is_sensors_folder else member.folder, " ".join(rest) or "?"


def _exports(tables: list[Member], metadata: list[Member]) -> list[Export]:
    """One export if each table is of a different sensor, and otherwise one for each table."""
    sensors = [each.sensor for each in tables]
    accelerometers = [each for each in tables if each.sensor in ACCELEROMETERS]
    if accelerometers and None not in sensors and len(set(sensors)) == len(sensors):
        return [Export(accelerometers[0].name, tables, metadata)]
    return [Export(each.name, [each], metadata) for each in tables]
