"""Read a folder's accelerometers, with their scale, gravity and gyroscope decided once for all.

One file may be too little to tell them from: running does not average 1 g, and a resting
gyroscope does not show its unit. Files with the same columns are taken to be from like devices.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from statistics import mode
from typing import Any

import numpy as np

from harlab.datasets.folder.alike import SmallText, Template
from harlab.errors import HarlabError
from harlab.recordings import ReadOptions, Recording
from harlab.recordings.faults import with_filename
from harlab.recordings.finding.exports import Export
from harlab.recordings.labels import LabelColumns
from harlab.recordings.reader import read_export
from harlab.recordings.recording import gather
from harlab.recordings.selection import has_acceleration_data
from harlab.recordings.units.gravity import Unit
from harlab.recordings.units.scale import given_unit

# Below this variation of its magnitude a recording is at rest, and shows its own scale.
_RESTING = 0.05
# Scales within this factor are one device's: at rest, and in motion.
_SAME_AT_REST, _SAME_IN_MOTION = 1.3, 2.5
# The typical magnitude of a body in motion, and the seconds for which a turn can hide gravity.
_MOVING_G, _LONGEST_GESTURE = (0.6, 1.9), 10
_MOST_SAMPLES_JUDGED = 20_000
# A file that cannot show its scale gets that of this share of the others.
_MOST_FILES = 0.9
_MOST_TRIES = 5
_PLAIN_UNITS = ("g", "m/s2")

Read = dict[str, list[Recording]]


class MotionReader:
    def __init__(
        self, exports: Mapping[str, Export], options: ReadOptions, columns: LabelColumns
    ) -> None:
        self._exports, self._options, self._columns = exports, options, columns
        self._templates: dict[object, Template | None] = {}
        self._tries: Counter[object] = Counter()

    def read(self, allow_no_gravity: bool, gyroscope: bool) -> Read:
        """Each file's recordings, with three channels if there is no gyroscope."""
        read, faults = {}, {}
        for name in self._exports:
            try:
                read[name] = self._read_like_others(name)
            except HarlabError as error:
                if not re.search("--units|--counts-per-g|--zero-count", str(error)):
                    raise
                faults[name] = error
        scales = Counter(1 / _unit(own[0]).in_g for own in _on_shared_scales(read).values())
        for name, fault in faults.items():
            for per_g in (each for each in scales if scales[each] > _MOST_FILES * scales.total()):
                zero = self._options.zero_count or 0
                with suppress(HarlabError):
                    read[name] = self._read(name, units=None, counts_per_g=per_g, zero_count=zero)
            if name not in read:
                raise fault
        read = {name: read[name] for name in self._exports}
        if not allow_no_gravity:
            _check_gravity(read)
        if gyroscope and self._has_gyroscope(read):
            return read
        return {n: [replace(r, values=r.values[:, :3]) for r in own] for n, own in read.items()}

    def _read_like_others(self, name: str) -> list[Recording]:
        export = self._exports[name]
        with with_filename(export.name):
            text = SmallText.of(export)
            template = text and self._templates.get(text.kind)
            if text and template and (recording := template.read(export.name, text)):
                return [recording]
            recordings = self._read(name)
            # An estimated scale is settled among all files, and other notes are of this one alone.
            found = recordings[0].found
            is_sure = not recordings[1:] and all("--gyro-units" in n for n in found.notes)
            is_sure &= bool(given_unit(self._options)) or found.units in _PLAIN_UNITS
            if text and is_sure and not template and self._tries[text.kind] < _MOST_TRIES:
                self._tries[text.kind] += 1
                own = Template.of(export, text, recordings[0], self._options, self._columns)
                self._templates[text.kind] = own
        return recordings

    def _read(self, name: str, **settled: Any) -> list[Recording]:
        export, options = self._exports[name], replace(self._options, **settled)
        with with_filename(export.name):
            try:
                recordings = gather(read_export(export, options, self._columns))
            except HarlabError as error:
                if has_acceleration_data(export, options):
                    raise
                advice = "or skip it" if ";" in str(error) else "skip it"
                raise HarlabError(f"{error}; {advice}") from None
            # Named columns would make acceleration of any other sensor's table.
            is_named = options.columns and any(each.sensor for each in export.sensors)
            if is_named and not has_acceleration_data(export, options):
                raise HarlabError(
                    "its name says that it is not an accelerometer's; rename it, or skip it"
                )
        return recordings

    def _has_gyroscope(self, read: Read) -> bool:
        """Give like gyroscopes one unit. Zeros for a missing one would give a person away."""
        for names in _alike(read):
            units = {read[name][0].found.gyro_units: name for name in names}
            if {"rad/s", "deg/s"} <= units.keys():
                raise HarlabError(
                    f"the gyroscope seems to be in rad/s in {units['rad/s']}, and in deg/s in "
                    f"{units['deg/s']}; give --gyro-units"
                )
            for name in names if "deg/s" in units else ():
                if any("--gyro-units" in note for note in read[name][0].found.notes):
                    scale = {"units": None, "counts_per_g": 1 / _unit(read[name][0]).in_g}
                    read[name] = self._read(name, gyro_units="deg/s", **scale)
        having = {bool(r.values[:, 3:].any()): name for name, own in read.items() for r in own}
        if len(having) > 1:
            raise HarlabError(
                f"{self._exports[having[False]].name} gives no gyroscope, but {having[True]} does; "
                "skip it, or set gyroscope: false to use the accelerometers alone"
            )
        return True in having


def _on_shared_scales(read: Read) -> Read:
    """Group like files whose scales are near, calmest first, and give each group its commonest."""
    for names in _alike(read):
        units = {name: _unit(read[name][0]) for name in names}
        if len(set(units.values())) == 1:
            continue
        groups: dict[Unit, list[str]] = defaultdict(list)
        variations = {name: _variation(read[name]) for name in names}
        for name in sorted(names, key=variations.__getitem__):
            factors = {each: np.exp(abs(np.log(each.in_g / units[name].in_g))) for each in groups}
            nearest = min(factors, key=factors.__getitem__, default=units[name])
            is_open = variations[name] > _RESTING and _may_be_in(nearest, read[name][0])
            most = _SAME_IN_MOTION if is_open else _SAME_AT_REST
            groups[nearest if factors.get(nearest, 1) < most else units[name]].append(name)
        for group in groups.values():
            unit = mode([units[n] for n in group if variations[n] < _RESTING] or [units[group[0]]])
            for name in (each for each in group if units[each] != unit):
                read[name] = [_rescaled(each, unit) for each in read[name]]
    return read


def _may_be_in(unit: Unit, recording: Recording) -> bool:
    """Not if it has a standard scale, and would be half or twice 1 g: that is another range."""
    magnitude = np.median(_magnitudes(recording)) * unit.in_g / _unit(recording).in_g
    is_estimated = any("--counts-per-g" in note for note in recording.found.notes)
    return is_estimated or bool(_MOVING_G[0] < magnitude < _MOVING_G[1])


def _check_gravity(read: Read) -> None:
    for names in _alike(read):
        recordings = [each for name in names for each in read[name]]
        lacking = [each for each in recordings if not each.found.has_gravity]
        for each in lacking:
            is_gesture = _MOVING_G[0] < np.median(_magnitudes(each)) < _MOVING_G[1]
            is_gesture &= each.time[-1] < _LONGEST_GESTURE
            if not (is_gesture and len(lacking) <= len(recordings) / 2):
                raise HarlabError(
                    f"{each.source} has no gravity in its acceleration, which most models rely "
                    "on; skip it, or set allow_no_gravity"
                )


def _alike(read: Read) -> list[list[str]]:
    groups = defaultdict(list)
    for name, (first, *_) in read.items():
        groups[first.found.dialect, first.found.columns, first.found.gyro_columns].append(name)
    return list(groups.values())


def _unit(recording: Recording) -> Unit:
    return Unit.called(recording.found.units)


def _rescaled(recording: Recording, unit: Unit) -> Recording:
    recording.values[:, :3] *= unit.in_g / _unit(recording).in_g
    notes = tuple(each for each in recording.found.notes if "--counts-per-g" not in each)
    return replace(recording, found=replace(recording.found, units=unit.name, notes=notes))


def _magnitudes(recording: Recording) -> np.ndarray:
    step = len(recording.time) // _MOST_SAMPLES_JUDGED + 1
    return np.linalg.norm(recording.values[::step, :3], axis=1)


def _variation(recordings: list[Recording]) -> float:
    magnitudes = np.concatenate([_magnitudes(each) for each in recordings])
    return float(magnitudes.std() / magnitudes.mean())
