"""The kinds of sensor, and what files, columns and rows call them."""

import re
from enum import StrEnum
from functools import lru_cache

from harlab.recordings.words import stem_of, words_in


class Sensor(StrEnum):
    """The kinds of sensor. Accelerometers come first, from the most useful to the least."""

    TOTAL = "total acceleration"
    PLAIN = "acceleration"
    UNCALIBRATED = "uncalibrated acceleration"
    LINEAR = "linear acceleration"
    GRAVITY = "gravity"
    GYROSCOPE = "gyroscope"
    MAGNETOMETER = "magnetometer"
    OTHER = "other sensor"
    # Just x, y and z, or gx, gy and gz: the context must tell.
    UNNAMED = "unnamed"


ACCELEROMETERS = (Sensor.TOTAL, Sensor.PLAIN, Sensor.UNCALIBRATED, Sensor.LINEAR)
# Sensors that are often recorded beside an accelerometer.
COMPANIONS = (Sensor.GRAVITY, Sensor.GYROSCOPE, Sensor.MAGNETOMETER)

ACCELERATION = r"(acc(?!ura)|acel|beschl|versnel|przysp|zrychl|ускор|加速度|가속도)"
_BOARD = r"((imu|mpu|raw) ?)?"
# The first match wins. The patterns see lower-case words, without the axis and the unit.
_SENSOR_WORDS = (
    (Sensor.OTHER, r"orient|heading|quatern|attitude|locat|\bbias|euler|rotation ?vector"),
    (Sensor.MAGNETOMETER, r"\bmag(n[ae]t|n?\b)|compass|^[mb]$|магнит|磁"),
    (
        Sensor.GYROSCOPE,
        r"\bgyr|gyro|\bgiro|angular|\b(ang(le)?|rot(ation)?) ?(rate|vel|speed)|rotation ?rate"
        r"|^(w|ω|omega|gy|avel)$|гироскоп|角速度|陀螺|ジャイロ|자이로",
    ),
    (
        Sensor.LINEAR,
        rf"(?=.*{ACCELERATION}).*(\blin|user|\bbody|\bfree|without|\bno grav|线性)|^linear$",
    ),
    (Sensor.UNCALIBRATED, rf"(?=.*{ACCELERATION}).*uncalib"),
    (Sensor.TOTAL, rf"(?=.*{ACCELERATION}).*(total|gravity)|^g ?f(orce)?$"),
    (Sensor.PLAIN, rf"{ACCELERATION}|^{_BOARD}a$|^ac$"),
    (Sensor.GRAVITY, r"^(motion ?)?grav|\bgravity$|^重力$"),
    (Sensor.UNNAMED, rf"^({_BOARD}g|raw|(double )?values?)?$"),
)
# How apps name the table of one sensor.
SENSOR_IN_FILE_NAME = (
    r"(?<![a-z])((total|linear|user) ?)?"
    r"(acc(el(eration|erometer)?)?|gyr(o(scope)?)?|angular ?velocity|rotation ?rate|gravity"
    r"|magnetic ?field|mag(n(etometer)?)?)"
    r"( ?uncalibrated)?(?![a-z])"
)
_OTHER_FILE_NAME = (
    r"(\b(orientation|attitude|quaternions?|euler( angles)?|rotation ?vector)|^rotation)$"
)


def sensor_of_file(name: str) -> Sensor | None:
    """The sensor that a file's path names, if any. It applies to columns named just x, y and z."""
    folder = name.rpartition("/")[0].rpartition("/")[2]
    return _sensor_in(words_in(stem_of(name)), words_in(folder))


@lru_cache(maxsize=1024)
def _sensor_in(words: str, folder: str) -> Sensor | None:
    named = [sensor_named(match[0]) for match in re.finditer(SENSOR_IN_FILE_NAME, words)]
    if set(named) & set(ACCELEROMETERS) or re.search(ACCELERATION, words):
        return sensor if (sensor := sensor_named(words)) in ACCELEROMETERS else Sensor.PLAIN
    if named == [Sensor.GRAVITY] and re.search(r"\b(with\w*|no|incl\w*|on|off)\b", words):
        return None
    if not named and re.search(r"\bgyro|\bmagnet|^compass$", words):
        return sensor_named(words)
    if not named and re.search(_OTHER_FILE_NAME, words):
        return Sensor.OTHER
    if not named and re.fullmatch(SENSOR_IN_FILE_NAME, folder):
        return sensor_named(folder)
    return named[0] if named else None


def sensor_named(name: str) -> Sensor | None:
    words = words_in(name)
    return next((sensor for sensor, pattern in _SENSOR_WORDS if re.search(pattern, words)), None)


def sensor_in_row(value: str) -> Sensor | None:
    """The sensor that a cell such as `ACC`, `TYPE_GYROSCOPE` or `G` names."""
    sensor = sensor_named(re.sub(r"(?i)^(type_|android\.sensor\.)", "", value))
    if sensor is Sensor.UNNAMED:
        return Sensor.GYROSCOPE if value.lower() == "g" else None
    return sensor
