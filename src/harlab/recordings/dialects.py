"""What an app's export leaves unsaid. A new app is one more row."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Dialect:
    """`mark` is sought in the preamble and the comma-joined header, in lower case."""

    name: str
    mark: str
    units: str | None = None
    gyro_units: str | None = None
    time_unit: str | None = None
    sign: str = "android"


DIALECTS = (
    Dialect("Sensor Logger", r"seconds_elapsed", units="m/s2", gyro_units="rad/s"),
    Dialect(
        "SensorLog",
        r"accelerometeracceleration|motionuseracceleration",
        units="g",
        gyro_units="rad/s",
        sign="ios",
    ),
    Dialect("Core Motion", r"useracceleration", units="g", gyro_units="rad/s", sign="ios"),
    Dialect("Physics Toolbox", r"\bgfx\b", units="g", gyro_units="rad/s", time_unit="s"),
    Dialect("Physics Toolbox", r"(?m)^time,ax,ay,az(,at|,atotal|,wx,wy,wz|,$)", "m/s2", "rad/s"),
    Dialect("AndroSensor", r"time since start in ms"),
    Dialect("ActiGraph", r"actigraph", units="g", gyro_units="deg/s"),
    Dialect("Respeck or Thingy", r"timestamp,accel_x,accel_y,accel_z,gyro_x", gyro_units="deg/s"),
    Dialect("phyphox", r"time \(s\),[a-z ]*x \((m/s\^2|rad/s)\)"),
)
PLAIN = Dialect("plain table", "")


def dialect_of(preamble: str, header: list[str]) -> Dialect:
    text = f"{preamble}\n{','.join(header)}".lower()
    return next((each for each in DIALECTS if re.search(each.mark, text)), PLAIN)
