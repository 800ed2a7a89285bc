"""Decide, once for all its rows, how a device's sensors are converted."""

from dataclasses import dataclass, replace

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.clock.streams import Device, Devices, Track
from harlab.recordings.formats.apps import App
from harlab.recordings.formats.metadata import Metadata
from harlab.recordings.formats.sensors import ACCELEROMETERS, Sensor
from harlab.recordings.options import ReadOptions
from harlab.recordings.units.aligning import along_gravity
from harlab.recordings.units.gravity import GravityEstimate, Unit, estimate_in_table
from harlab.recordings.units.scale import (
    Scale,
    find_scale,
    given_unit,
    gravity_unit,
    rotation_units,
)

_MOST_HEAD_MOTION_G = 1.5
# This zero count means two's complement: only negative counts are offset by it.
_WRAPPED = 2**16


@dataclass(frozen=True)
class Decision:
    """How to convert a device. `zero` is the count at 0 g.

    `gravity` is the gravity sensor's unit, if that sensor is added to linear acceleration.
    """

    accelerometer: Sensor
    scale: Scale
    zero: float
    sign: str = "android"
    gravity: Unit | None = None
    gyro_units: str | None = None
    notes: tuple[str, ...] = ()


def decide_each(
    devices: Devices, metadata: Metadata, options: ReadOptions, notes: list[str]
) -> dict[str, Decision]:
    """Decide for each device. One that fails is left out with a note, unless all fail."""
    decisions, faults = {}, []
    for name, device in devices.items():
        try:
            decisions[name] = decide(device, metadata, options)
        except HarlabError as error:
            faults.append(error)
            notes.append(f"{name} left out: {str(error).partition(';')[0]}")
    if not decisions:
        raise faults[0]
    return decisions


def decide(device: Device, metadata: Metadata, options: ReadOptions) -> Decision:
    gravity_track = present(device, Sensor.GRAVITY) if options.gravity != "removed" else None
    gravity = gravity_unit(_estimate(gravity_track)) if gravity_track else None
    best, notes = _best_accelerometer(device, gravity, metadata, options), []
    if best.scale.has_gravity:
        gravity = None
    elif gravity:
        notes.append("gravity added from the gravity sensor")
    elif gravity_track:
        notes.append("gravity sensor left out, as its values are not 1 g in any unit")
    if gravity is None:
        notes += best.scale.notes
    gyro_units = None
    if track := present(device, Sensor.GYROSCOPE):
        gyro_units = options.gyro_units or rotation_units(
            track.series.values, track.triple, track.layout.app.gyro_units, best.scale.unit, notes
        )
    sign = options.sign or metadata.sign or device[best.accelerometer].layout.app.sign
    return replace(best, sign=sign, gravity=gravity, gyro_units=gyro_units, notes=tuple(notes))


def present(device: Device, sensor: Sensor) -> Track | None:
    track = device.get(sensor)
    return track if track and np.count_nonzero(track.is_complete) > 1 else None


def signed(counts: np.ndarray, zero: float) -> np.ndarray:
    if zero == _WRAPPED:
        return np.where(counts >= zero / 2, counts - zero, counts)
    return counts - zero


def _estimate(track: Track, zero: float = 0) -> GravityEstimate:
    if np.count_nonzero(track.is_complete) < 2:
        raise HarlabError("fewer than two rows have a readable time, x, y and z")
    series = track.series
    if zero:
        series = replace(series, values=signed(series.values[:, :3], zero))
    if np.count_nonzero(np.diff(track.labels)) > len(series) / 4:  # People's rows take turns.
        order = np.argsort(track.labels, kind="stable")
        return estimate_in_table(series[order], track.is_complete[order])
    return estimate_in_table(series, track.is_complete)


def _best_accelerometer(
    device: Device, gravity: Unit | None, metadata: Metadata, options: ReadOptions
) -> Decision:
    """Choose the first accelerometer that has gravity or can have it added, or else the first."""
    sensors, decisions = [each for each in ACCELEROMETERS if each in device], []
    for sensor in [each for each in sensors if present(device, each)] or sensors:
        track = device[sensor]
        zero, of_counts = options.zero_count or 0, None
        estimate = _estimate(track, zero)
        if options.zero_count is None and (found := _unsigned_counts(estimate, track.layout.app)):
            zero, of_counts = found
            estimate = _estimate(track, zero)
        if not len(estimate.magnitudes):
            raise HarlabError("the acceleration is zero throughout")
        if gravity and not given_unit(options):
            _check_header(track, device[Sensor.GRAVITY], gravity)
        along = along_gravity(track, device[Sensor.GRAVITY]) if gravity else np.nan
        is_linear = along < estimate.magnitude / 4
        triple = replace(track.triple, sensor=Sensor.LINEAR if is_linear else sensor)
        if of_counts and not given_unit(options):
            scale = Scale(of_counts, options.gravity != "removed")
        else:
            usual = _usual_unit(track, estimate, gravity, metadata)
            scale = find_scale(estimate, triple, usual, options)
        if 0.75 < along * scale.unit.in_g < 1.3:
            scale = replace(scale, has_gravity=True)
        decisions.append(Decision(sensor, scale, zero))
        if scale.has_gravity or gravity:
            return decisions[-1]
    return decisions[0]


def _unsigned_counts(estimate: GravityEstimate, app: App) -> tuple[float, Unit] | None:
    """The count of 0 g and the unit, if the values are unsigned counts of a known device."""
    blocks = estimate.blocks
    if app.counts and len(blocks) and estimate.is_counts and blocks.min() >= 0:
        for largest, zero, per_g in app.counts:
            if zero / 2 < blocks.mean() and np.percentile(blocks, 99) <= largest:
                return zero, Unit.of_counts(per_g)
    return None


def _check_header(track: Track, gravity: Track, shown: Unit) -> None:
    """A unit that is wrong for the gravity sensor is wrong for the accelerometer too."""
    stated = Unit.named(gravity.triple.unit)
    if stated and stated.name == track.triple.unit and not stated.is_near(shown):
        raise HarlabError(
            f"the header says {stated.name}, but gravity is in {shown.name}; "
            f"if the acceleration is too, give {shown.flag}"
        )


def _usual_unit(
    track: Track, estimate: GravityEstimate, gravity: Unit | None, metadata: Metadata
) -> Unit | None:
    """Acceleration without gravity cannot show its unit, so it gets the gravity sensor's."""
    app = track.layout.app
    if metadata.sign in app.mixes_units_on and gravity != Unit.named("g"):
        is_metric = metadata.is_standardised or estimate.magnitude > _MOST_HEAD_MOTION_G
        return Unit.named("m/s2" if is_metric else "g")
    return gravity or Unit.named(app.units)
