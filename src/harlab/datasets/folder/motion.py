"""Read a folder's accelerometers, with their scale, gravity and gyroscope decided once for all.

One file may be too little to tell them from: running does not average 1 g, and a resting
gyroscope does not show its unit. Files with the same columns are taken to be from like devices.
"""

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
from harlab.recordings.words import listed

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
# The reader tells what it is unsure of by a note that advises the flag.
_ESTIMATED_SCALE, _OPEN_GYRO_UNIT = "--counts-per-g", "--gyro-units"

Read = dict[str, list[Recording]]


class MotionReader:
    def __init__(
        self, exports: Mapping[str, Export], options: ReadOptions, columns: LabelColumns
    ) -> None:
        self._exports, self._options, self._columns = exports, options, columns
        self._templates: dict[object, Template | None] = {}
        self._tries: Counter[object] = Counter()

    def read(self, allow_no_gravity: bool, gyroscope: bool, notes: list[str]) -> Read:
        """Each file's recordings, with three channels if no gyroscope is used."""
        read, faults = {}, {}
        for name in self._exports:
            try:
                read[name] = self._read_like_others(name)
            except HarlabError as error:
                faults[name] = error
        _share_scales(read)
        # A file may have failed only because it cannot show its scale.
        per_g, zero = _usual_counts_per_g(read), self._options.zero_count or 0
        for name, fault in faults.items():
            if per_g:
                with suppress(HarlabError):
                    read[name] = self._read(name, units=None, counts_per_g=per_g, zero_count=zero)
            if name not in read:
                raise fault
        read = {name: read[name] for name in self._exports}
        if not allow_no_gravity:
            _check_gravity(read)
        if gyroscope:
            self._share_gyroscope_units(read)
            if self._all_have_gyroscopes(read, notes):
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
            is_sure = not recordings[1:] and all(_OPEN_GYRO_UNIT in note for note in found.notes)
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

    def _share_gyroscope_units(self, read: Read) -> None:
        """A gyroscope that turned too slowly to show its unit gets that of like files."""
        for names in _alike(read):
            units = {read[name][0].found.gyro_units: name for name in names}
            if {"rad/s", "deg/s"} <= units.keys():
                raise HarlabError(
                    f"the gyroscope seems to be in rad/s in {units['rad/s']}, and in deg/s in "
                    f"{units['deg/s']}; give --gyro-units"
                )
            for name in names:
                first = read[name][0]
                if "deg/s" in units and any(_OPEN_GYRO_UNIT in note for note in first.found.notes):
                    per_g = 1 / _unit(first).in_g
                    read[name] = self._read(
                        name, gyro_units="deg/s", units=None, counts_per_g=per_g
                    )

    def _all_have_gyroscopes(self, read: Read, notes: list[str]) -> bool:
        """Zeros in some files, beside rotation in others, would give those people away."""
        turning, zeros, lacking = [], [], []
        for name, recordings in read.items():
            if all(each.values[:, 3:].any() for each in recordings):
                turning.append(name)
            elif recordings[0].found.gyro_units:  # The app writes zeros for a phone that has none.
                zeros.append(name)
            else:
                lacking.append(name)
        if zeros and any(each.values[:, 3:].any() for own in read.values() for each in own):
            notes.append(f"no gyroscope is used, as it reads only zeros in {listed(zeros)}")
        elif turning and lacking:
            raise HarlabError(
                f"{self._exports[lacking[-1]].name} gives no gyroscope, but {turning[-1]} does; "
                "skip it, or set gyroscope: false to use the accelerometers alone"
            )
        return len(turning) == len(read)


def _usual_counts_per_g(read: Read) -> float | None:
    """The scale that nearly all files have, if there is one."""
    scales = Counter(1 / _unit(own[0]).in_g for own in read.values())
    return next((each for each in scales if scales[each] > _MOST_FILES * len(read)), None)


def _share_scales(read: Read) -> None:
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


def _may_be_in(unit: Unit, recording: Recording) -> bool:
    """Not if it has a standard scale, and would be half or twice 1 g: that is another range."""
    magnitude = np.median(_magnitudes(recording)) * unit.in_g / _unit(recording).in_g
    is_estimated = any(_ESTIMATED_SCALE in note for note in recording.found.notes)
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
    notes = tuple(each for each in recording.found.notes if _ESTIMATED_SCALE not in each)
    return replace(recording, found=replace(recording.found, units=unit.name, notes=notes))


def _magnitudes(recording: Recording) -> np.ndarray:
    step = len(recording.time) // _MOST_SAMPLES_JUDGED + 1
    return np.linalg.norm(recording.values[::step, :3], axis=1)


def _variation(recordings: list[Recording]) -> float:
    magnitudes = np.concatenate([_magnitudes(each) for each in recordings])
    return float(magnitudes.std() / magnitudes.mean())
