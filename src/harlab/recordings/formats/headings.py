"""What the names in a header mean."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

from harlab.errors import HarlabError
from harlab.recordings.formats.sensors import (
    ACCELERATION,
    SENSOR_IN_FILE_NAME,
    Sensor,
    sensor_named,
)
from harlab.recordings.words import words_in

# One device may have an accelerometer of each range.
_RANGE = r"\b(ln|wr|low noise|wide range|(low|high) ?g?|\d+ ?g)\b"
# What is left of a name without these words names the device.
_NO_DEVICE = (
    rf"{_RANGE}|\b({ACCELERATION}|g[iy]r|grav|(un)?cal|lin|rot|ang|vel|incl|with)\w*"
    r"|\b(user|total|body|free|motion|raw|rate|[agw]|as|gf|force|omega)\b"
)
_UNIT_WORDS = (
    ("m/s2", r"m ?/ ?\(?s(ec)?.{0,2}[2?\ufffd]|m ?s\^?[-−]2|m[_/]s[_/]?[2s]|mps2"),
    ("rad/s", r"rad ?[/_]? ?s"),
    ("deg/s", r"(deg\w*|°) ?[/_] ?s|dps"),
    ("tesla", r"[uμmn]t(?=[)\]])|\w*tesla|m?gauss"),
    ("mg", r"mg|milli.?g"),
    ("g", r"g"),
    ("ms", r"ms|msec|millis(econds?)?"),
    ("us", r"us|μs|usec|micros(econds?)?"),
    ("ns", r"ns|nanos(econds?)?"),
    ("s", r"s|secs?|seconds?"),
    ("min", r"min|minutes?"),
)
_BRACKETS = r"\(.*\)|\[.*\]"
# The elements of an array, such as Android's.
_ARRAY = rf"(?P<sensor>(double )?values?|{SENSOR_IN_FILE_NAME}) ?(?P<axis>[012])"
# From the best clock for the accelerometer to the worst.
_TIME_WORDS = (
    r"^accelerometer ?time",
    r"^time ?since ?start",
    r"^(t|ts|time|time ?stamp|date ?time|zeit|temps|tiempo|tempo|tijd|czas|cas|время"
    r"|时间戳?|時間|時刻|시간)( in)?( \w{1,2})?$",
    r"^(?!.*(locat|gyro|magnet|pedom|activity|altim|batter|orient|zone|utc ?offset|delta|\bip\b))"
    r".*(time|stamp|elapsed|second|millis|micros|nanos|epoc|unix|\butc\b|yy\b|hh mm|zeit|sekund)",
    r"^([mun]?s|m?secs?)$",
    r"^(date|datum|fecha|дата|日期|日付)$",
)


@dataclass(frozen=True)
class Triple:
    """The columns of one sensor's x, y and z, and the unit that their names state.

    `is_bare`: no name says that they are acceleration. `is_guess`: only their position does.
    """

    sensor: Sensor
    columns: tuple[int, ...]
    unit: str | None
    is_bare: bool = False
    is_guess: bool = False


def find_triples(header: list[str]) -> list[Triple]:
    axes: dict[str, list[tuple[str, int]]] = defaultdict(list)
    for column, name in enumerate(header):
        if parsed := _split_axis(name):
            axes[parsed[0]].append((parsed[1], column))
    triples = []
    for words, found in axes.items():
        if {axis for axis, _ in found} != set("xyz"):
            continue
        units = {unit_of(header[column]) for _, column in found}
        # A sensor may be given in several units. Given once, only some axes may state theirs.
        is_once, stated = len(found) == 3, units - {None}
        for unit in sorted((stated or units) if is_once else units, key=str):
            own = [c for _, c in sorted(found) if is_once or unit_of(header[c]) == unit]
            if not (sensor := _refine(sensor_named(words), header[own[0]])):
                continue
            if len(own) != 3 or (is_once and len(stated) > 1):
                raise HarlabError(
                    f"the columns like {header[own[0]]!r} repeat or differ in unit; "
                    "choose three with --columns"
                )
            triples.append(Triple(sensor, tuple(own), unit))
    return triples


def device_in(name: str) -> str:
    """The words of a column's name that tell its device from another, such as `left wrist`."""
    words = (_split_axis(name) or (words_in(name),))[0]
    return " ".join(re.sub(_NO_DEVICE, " ", words).split())


def range_in(name: str) -> str:
    match = re.search(_RANGE, words_in(re.sub(_BRACKETS, " ", name)))
    return match[0] if match else ""


def find_clocks(header: list[str]) -> list[int]:
    """The columns that may hold time, the best first."""
    names = [words_in(re.sub(_BRACKETS, " ", name)) for name in header]
    ranked = [i for words in _TIME_WORDS for i, name in enumerate(names) if re.search(words, name)]
    return list(dict.fromkeys(ranked))


def find_clock_parts(header: list[str]) -> list[int]:
    """The columns of a clock that has one for each of its fields, from the year down."""
    names = [words_in(name).removesuffix("s") for name in header]
    date, time, fraction = (
        [names.index(name) for name in fields] if {*fields} <= {*names} else []
        for fields in (("year", "month", "day"), ("hour", "minute", "second"), ("millisecond",))
    )
    return [*date, *time, *fraction] if time else []


@lru_cache(maxsize=1024)
def unit_of(name: str) -> str | None:
    name = unicodedata.normalize("NFKC", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)).lower()
    # A leading g is the gyroscope's, as in g_x, and no unit.
    for unit, pattern in _UNIT_WORDS:
        if re.search(rf"(?<![a-z/])(?:{pattern})(?![a-z/])", name.removeprefix("g")):
            return unit
    return None


def _refine(sensor: Sensor | None, name: str) -> Sensor | None:
    """A unit can tell what an axis is."""
    unit = unit_of(name)
    if unit == "tesla":
        return Sensor.MAGNETOMETER
    if sensor in (None, Sensor.UNNAMED) and unit in ("rad/s", "deg/s"):
        return Sensor.GYROSCOPE
    if sensor is None and unit == "m/s2":
        return Sensor.UNNAMED
    is_foreign = re.search(r"[(\[](?!\d\]|counts?|lsb|raw).*[)\]]", name, re.I) and not unit
    return Sensor.OTHER if sensor is Sensor.UNNAMED and is_foreign else sensor


@lru_cache(maxsize=1024)
def _split_axis(name: str) -> tuple[str, str] | None:
    """The words that name the sensor, and the axis."""
    if match := re.fullmatch(_ARRAY, words_in(name)):
        return match["sensor"], "xyz"[int(match["axis"])]
    words = re.sub("axis|[轴軸축]", " ", words_in(re.sub(_BRACKETS, " ", name))).strip()
    words = re.sub(r"(?<=[xyz]) +(m ?s ?2|mps2|m?g|rad ?s|deg ?s|dps)$", "", words)
    for pattern in (r"\b[xyz]\b", r"[xyz](?=\d*$)", r"^[xyz]"):
        if match := re.search(pattern, words):
            return " ".join((words[: match.start()] + " " + words[match.end() :]).split()), match[0]
    return None
