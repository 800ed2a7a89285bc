"""Empatica EmbracePlus's Avro, after the schema that each file carries, and its thermometers."""

import re
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from harlab.errors import HarlabError, first_line
from harlab.recordings.formats.device import DeviceInfo, Maker, Packets
from harlab.recordings.series import Series
from harlab.recordings.words import words_in
from harlab.recordings.zones import fixed_zone

# No gyroscope reaches so many radians a second.
_LEAST_DEGREES = 100
_USUAL_HZ = 64
# An E4's thermometer has its start and its rate above it; Empatica's export of an Avro has names.
E4_HZ, SKIN_COLUMNS = 4, ("unix timestamp", "temperature")
E4_HEADING = r"(?m)^\W?(?P<start>\d[^\r\n]{5,40})\s+\W?4([.,]0*)?(?i:e\+0+)?[^\w.\n]*$"
TEMPERATURE_IN_FILE_NAME = r"(?<![a-z])temp(erature)?(?![a-z])"


def read(stream: BinaryIO, info: DeviceInfo) -> Iterator[Packets]:
    import fastavro

    info.is_universal = True
    try:
        sessions: Iterator[Any] = fastavro.reader(stream)
        for session in sessions:
            if (sensor := session["rawData"]["accelerometer"])["x"]:
                if not sensor["samplingFrequency"]:
                    info.notes = [f"it states a rate of 0, so {_USUAL_HZ} Hz is assumed"]
                info.rate = sensor["samplingFrequency"] or _USUAL_HZ
                info.zone = fixed_zone(session["timezone"]) if "timezone" in session else None
                if (skin := session["rawData"].get("temperature")) and skin["values"]:
                    time = np.arange(len(skin["values"])) / (skin["samplingFrequency"] or 1)
                    time += skin["timestampStart"] / 1e6
                    info.skin.append(Series(time, np.array(skin["values"])))
                values = _values(sensor)
                if (gyroscope := session["rawData"].get("gyroscope")) and gyroscope["x"]:
                    values = np.vstack([values, _rotation(gyroscope, _times(sensor))])
                start, count = sensor["timestampStart"] / 1e6, len(sensor["x"])
                yield Packets(np.array([start]), np.array([count]), values.astype(np.float32))
    except Exception as error:  # Damage may end in any error of the decoder's, or in a lost field.
        raise HarlabError(f"the Empatica file is damaged ({first_line(error)})") from None


def is_thermometer(stem: str, head: bytes) -> bool:
    """Whether a table is of an Empatica's skin thermometer, and not of the air or a case."""
    if not re.search(TEMPERATURE_IN_FILE_NAME, stem.lower()):
        return False
    text = head[:1000].replace(b"\0", b"").decode("ascii", "ignore").replace("\r", "\n")
    return bool(re.search(E4_HEADING, text)) or all(each in words_in(text) for each in SKIN_COLUMNS)


def _matches(head: bytes, _: object) -> bool:
    return head.startswith(b"Obj\x01") and b"empatica" in head.lower()


MAKER = Maker("Empatica", _matches, read, shared_suffixes=(".avro",))


def _per_count(sensor: dict[str, Any]) -> float:
    """The physical value of one count. Schemas before 6.5 give only the two ranges."""
    stated = sensor["imuParams"]
    return stated.get("conversionFactor") or (stated["physicalMax"] - stated["physicalMin"]) / (
        stated["digitalMax"] - stated["digitalMin"]
    )


def _values(sensor: dict[str, Any]) -> np.ndarray:
    return np.array([sensor[axis] for axis in "xyz"]) * _per_count(sensor)


def _times(sensor: dict[str, Any]) -> np.ndarray:
    rate: float = sensor["samplingFrequency"] or _USUAL_HZ
    return sensor["timestampStart"] / 1e6 + np.arange(len(sensor["x"])) / rate


def _rotation(gyroscope: dict[str, Any], time: np.ndarray) -> np.ndarray:
    """The gyroscope in rad/s at `time`. Despite the schema, a large range means deg/s."""
    values, own = _values(gyroscope), _times(gyroscope)
    if _per_count(gyroscope) * 2**15 > _LEAST_DEGREES:
        values = np.radians(values)
    return np.array([np.interp(time, own, axis, 0, 0) for axis in values])
