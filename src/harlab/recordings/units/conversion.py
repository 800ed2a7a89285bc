"""Bring samples into harlab's units and sign."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.clock.streams import Device, Track
from harlab.recordings.formats.device import DeviceInfo
from harlab.recordings.formats.sensors import Sensor
from harlab.recordings.options import ROTATION_UNITS, ReadOptions
from harlab.recordings.recording import Findings
from harlab.recordings.series import Series
from harlab.recordings.units.aligning import aligned
from harlab.recordings.units.decision import Decision, present, signed
from harlab.recordings.units.gravity import estimate_gravity
from harlab.recordings.words import counted

LARGEST_G = 100


@dataclass(frozen=True, eq=False)
class Motion:
    """A device's six channels on its accelerometer's track. `found` has no rate yet."""

    track: Track
    is_usable: np.ndarray
    found: Findings


def convert(device: Device, decision: Decision) -> Motion:
    """Convert a device's sensors to six channels, overwriting the accelerometer's track."""
    main, sign = device[decision.accelerometer], -1 if decision.sign == "ios" else 1
    values, usable = main.series.values, main.is_complete.copy()
    if decision.zero:
        values[:, :3] = signed(values[:, :3], decision.zero)
    if (factor := sign * decision.scale.unit.in_g) != 1:
        values[:, :3] *= factor
    for axis in range(3):
        if decision.gravity:
            estimate = aligned(device[Sensor.GRAVITY], axis, main)
            values[:, axis] += estimate * (sign * decision.gravity.in_g)
        if decision.gyro_units:
            rotation = aligned(device[Sensor.GYROSCOPE], axis, main)
            rotation = rotation * ROTATION_UNITS[decision.gyro_units]
            values[:, 3 + axis] = np.nan_to_num(rotation, copy=False)
        elif Sensor.GYROSCOPE in main.layout.triples:
            values[:, 3 + axis] = 0
        usable &= np.abs(values[:, axis]) < LARGEST_G
    if decision.scale.has_gravity:
        usable[_zero_rows(values)] = False
    gyroscope = present(device, Sensor.GYROSCOPE)
    found = Findings(
        dialect=main.layout.app.name,
        columns=main.names,
        units=decision.scale.unit.name,
        sign=decision.sign,
        has_gravity=decision.scale.has_gravity or decision.gravity is not None,
        gyro_columns=gyroscope.names if gyroscope else (),
        gyro_units=decision.gyro_units,
        time_base=main.timebase.description,
        rate_hz=0,
        notes=decision.notes,
    )
    return Motion(main, usable, found)


def convert_pieces(
    pieces: Iterator[Series], info: DeviceInfo, options: ReadOptions
) -> Iterator[Series]:
    """Apply the sign and drop all-zero samples. A device's own file is already in g and rad/s."""
    zeros, is_empty, is_valid = 0, True, options.gravity is not None
    for piece in pieces:
        if len(void := _zero_rows(piece.values)):
            piece, zeros = piece[np.delete(np.arange(len(piece)), void)], zeros + len(void)
        if options.sign == "ios":
            piece.values[:, :3] *= -1
        if len(piece) > 1:
            is_empty = False
            is_valid = is_valid or estimate_gravity(piece.values[:, :3], info.rate).is_ever_gravity
            yield piece
    if is_empty:
        raise HarlabError(f"the {info.device} file holds fewer than two usable samples")
    if not is_valid:
        raise HarlabError(
            f"the {info.device} file seems damaged, as its values never show gravity; "
            "to read it all the same, give --gravity"
        )
    if info.damaged:
        info.notes.append(f"{counted(info.damaged, 'damaged part')} left out")
    if zeros:
        info.notes.append(f"{zeros:,} samples of exact zeros left out")


def _zero_rows(values: np.ndarray) -> np.ndarray:
    """Exact zeros are a logger that is asleep or docked, not a free fall."""
    rows = np.flatnonzero(values[:, 0] == 0)
    return rows[(values[rows, 1] == 0) & (values[rows, 2] == 0)]
