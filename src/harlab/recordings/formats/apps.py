"""Known apps, with the units and signs that their exports do not state. A new app is one row."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class App:
    """An app's conventions, and the regular expressions that recognise its export.

    `mark` is sought in the preamble and the comma-joined header, in lower case and without
    spaces, hyphens or underscores. `row` must match a row of cells that are joined by spaces.
    """

    name: str
    mark: str
    units: str | None = None
    gyro_units: str | None = None
    time_unit: str | None = None
    sign: str = "android"
    row: str = ".*"
    # Where x, y and z stand if there is no header.
    columns: tuple[int, ...] = ()
    # The platforms on which gravity may be in m/s2 beside acceleration in g.
    mixes_units_on: tuple[str | None, ...] = ()
    # For each model that writes unsigned counts: the largest count, that at 0 g, and counts per g.
    counts: tuple[tuple[int, float, float], ...] = ()
    # The column that numbers the samples, if rows that repeat the one before are left out.
    sample_index: str | None = None


# The eight bits of activPAL3, and the ten of activPAL4.
_ACTIVPAL = (255, 127, 63), (1023, 512, 128)
_DAYS_AND_COUNTS = r"[3-5]\d{4}[.,]\d{4,}( \d{1,4}){3}"
APPS = (
    App(
        "Sensor Logger earbuds",
        r"secondselapsed.*devicelocation",
        gyro_units="rad/s",
        sign="ios",
        mixes_units_on=("ios", "android", None),
    ),
    App(
        "Sensor Logger watch",
        r"secondselapsed(?=.*gravityx).*,accelerationx",
        units="g",
        gyro_units="rad/s",
        sign="ios",
        mixes_units_on=("ios",),
    ),
    App("Sensor Logger", r"secondselapsed", units="m/s2", gyro_units="rad/s"),
    App("SensorLog", r"accelerometeracceleration|motionuseracc", "g", "rad/s", sign="ios"),
    App("Core Motion", r"useracceleration", units="g", gyro_units="rad/s", sign="ios"),
    App("Physics Toolbox", r"\bgfx\b", units="g", gyro_units="rad/s", time_unit="s"),
    App("Physics Toolbox", r"(?m)^time,ax,ay,az(,at|,wx,wy,wz|,$)", "m/s2", "rad/s"),
    App("AndroSensor", r"timesincestartinms"),
    App("ActiGraph", r"actigraph", units="g", gyro_units="deg/s"),
    App("GENEActiv", r"geneactiv", units="g", columns=(1, 2, 3)),
    App(
        "activPAL",
        r"uncompressedsampleindex",
        counts=_ACTIVPAL,
        sample_index="uncompressed sample index",
    ),
    App("activPAL", r"\n(time,x,y,z|1,2,3,4)$", row=_DAYS_AND_COUNTS, counts=_ACTIVPAL),
    App("Beiwe", r"timestamp,utctime,accuracy,x,y,z", gyro_units="rad/s"),
    App("AWARE", r"doublevalues0", gyro_units="rad/s"),
    App("Xsens", r"sampletimefine", units="m/s2", time_unit="100 us"),
    App("Xsens", r"freeaccx", units="m/s2"),
    App("Respeck or Thingy", r"timestamp,accelx,accely,accelz,gyrox", "g", "deg/s"),
    App("phyphox", r"time\(s\),[a-z]*x\((m/s\^2|rad/s)\)"),
    App("plain table", ""),
)
# By name, the apps and makers that repeat the last row for as long as their sensor sleeps.
REPEAT_A_ROW_IN_SLEEP = {"ActiGraph"}


def app_of(preamble: str, header: list[str], rows: list[list[str]]) -> App:
    text = re.sub(r"[ _-]", "", f"{preamble}\n{','.join(header)}".lower())
    row = " ".join(rows[len(rows) // 2]).strip() if rows else ""
    return next(app for app in APPS if re.search(app.mark, text) and re.match(app.row, row))
