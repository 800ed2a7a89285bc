"""What the names in a header mean."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum

from harlab.errors import HarlabError


class Sensor(StrEnum):
    """Accelerometers come first, from the most useful to the least."""

    TOTAL = "total acceleration"
    PLAIN = "acceleration"
    UNCALIBRATED = "uncalibrated acceleration"
    LINEAR = "linear acceleration"
    GRAVITY = "gravity"
    GYROSCOPE = "gyroscope"
    OTHER = "other sensor"
    # Just x, y and z, or gx, gy and gz: the context must tell.
    UNNAMED = "unnamed"


ACCELEROMETERS = (Sensor.TOTAL, Sensor.PLAIN, Sensor.UNCALIBRATED, Sensor.LINEAR)

_ACCELERATION = r"(acc(?!ura)|acel|beschl|versnel|przysp|zrychl|ускор|加速度)"
# The first match wins. The patterns see lower-case words, without the axis and the unit.
_SENSOR_WORDS = (
    (Sensor.OTHER, r"\bmag(n[ae]t|\b)|orient|heading|quatern|attitude|locat|\bbias|compass"),
    (Sensor.GYROSCOPE, r"\bgyr|\bgiro|rotation ?rate|angular|^w$|^omega$"),
    (Sensor.LINEAR, rf"(?=.*{_ACCELERATION}).*(\blin|user|\bbody|without|\bno grav)|^linear$"),
    (Sensor.UNCALIBRATED, rf"(?=.*{_ACCELERATION}).*uncalib"),
    (Sensor.TOTAL, rf"(?=.*{_ACCELERATION}).*(total|gravity)|^g ?f(orce)?$"),
    (Sensor.PLAIN, rf"{_ACCELERATION}|^a$"),
    (Sensor.GRAVITY, r"^(motion ?)?grav"),
    (Sensor.UNNAMED, r"^(g|raw|values?)?$"),
)
_UNIT_WORDS = (
    ("m/s2", r"m ?/ ?s(ec)?.{0,2}[2?\ufffd]|m ?s\^?[-−]2|m[_/]s[_/]?[2s]|mps2"),
    ("rad/s", r"rad ?[/_]? ?s"),
    ("deg/s", r"(deg\w*|°) ?[/_] ?s|dps"),
    ("mg", r"mg|milli.?g"),
    ("g", r"g"),
    ("ms", r"ms|msec|millis(econds?)?"),
    ("us", r"us|μs|usec|micros(econds?)?"),
    ("ns", r"ns|nanos(econds?)?"),
    ("s", r"s|secs?|seconds?"),
    ("min", r"min|minutes?"),
)
_BRACKETS = r"\(.*\)|\[.*\]"
# From the best clock for the accelerometer to the worst.
_TIME_WORDS = (
    r"^accelerometer ?time",
    r"^time ?since ?start",
    r"^(t|ts|time|time ?stamp|date ?time|zeit|temps|tiempo|tempo|tijd|czas|cas|время|时间)"
    r"( in)?( \w{1,2})?$",
    r"^(?!.*(locat|gyro|magnet|pedom|activity|altim|batter|orient|zone|delta|\bip\b))"
    r".*(time|elapsed|second|millis|micros|nanos|epoc|unix|\butc\b|yyyy|zeit|sekund)",
    r"^([mun]?s|m?secs?)$",
    r"^(date|datum|fecha)$",
)


@dataclass(frozen=True)
class Triple:
    """The columns of one sensor's x, y and z, and the unit that their names state."""

    sensor: Sensor
    columns: tuple[int, ...]
    unit: str | None


def find_triples(header: list[str]) -> list[Triple]:
    axes: dict[str, list[tuple[str, int]]] = defaultdict(list)
    for column, name in enumerate(header):
        if parsed := _split_axis(name):
            axes[parsed[0]].append((parsed[1], column))
    triples = []
    for words, found in axes.items():
        sensor = _sensor_named(words)
        if sensor and {axis for axis, _ in found} == set("xyz"):
            units = {unit_of(header[column]) for _, column in found}
            for unit in sorted(units, key=str) if len(found) > 3 else [max(units, key=str)]:
                own = [c for _, c in sorted(found) if len(found) == 3 or unit_of(header[c]) == unit]
                if len(own) != 3 or len(found) == 3 < len(units - {None}) + 2:
                    raise HarlabError(
                        f"the columns like {header[own[0]]!r} repeat or differ in unit; "
                        "choose three with --columns and give --units"
                    )
                triples.append(Triple(_refine(sensor, header[own[0]]), tuple(own), unit))
    return triples


def sensor_of_file(stem: str) -> Sensor:
    """What bare x, y and z are in a file of this name. Most names say nothing."""
    sensor = _sensor_named(stem)
    if sensor in ACCELEROMETERS:
        return sensor
    names_a_sensor = re.search(r"\bgyro|\bmagnet|^gravity[ \d]*$", _words(stem))
    if sensor and names_a_sensor and not re.search(_ACCELERATION, _words(stem)):
        return sensor
    return Sensor.PLAIN


def _sensor_named(name: str) -> Sensor | None:
    words = _words(name)
    return next((sensor for sensor, pattern in _SENSOR_WORDS if re.search(pattern, words)), None)


def find_clocks(header: list[str]) -> list[int]:
    """The columns that may hold time, the best first."""
    names = [_words(re.sub(_BRACKETS, " ", name)) for name in header]
    ranked = [i for words in _TIME_WORDS for i, name in enumerate(names) if re.search(words, name)]
    return list(dict.fromkeys(ranked))


def unit_of(name: str) -> str | None:
    name = unicodedata.normalize("NFKC", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)).lower()
    # A leading g is the gyroscope's, as in g_x, and no unit.
    for unit, pattern in _UNIT_WORDS:
        if re.search(rf"(?<![a-z/])(?:{pattern})(?![a-z/])", name.removeprefix("g")):
            return unit
    return None


def column_named(header: list[str], wanted: str | int) -> int | None:
    names = [name.casefold() for name in header]
    text = str(wanted).strip().casefold()
    if text in names:
        return names.index(text)
    return int(text) - 1 if text.isdecimal() and 1 <= int(text) <= len(header) else None


def _refine(sensor: Sensor, name: str) -> Sensor:
    """A unit can tell what a bare axis is."""
    if sensor is Sensor.UNNAMED and unit_of(name) in ("rad/s", "deg/s"):
        return Sensor.GYROSCOPE
    if sensor is Sensor.UNNAMED and re.search(_BRACKETS, name) and not unit_of(name):
        return Sensor.OTHER
    return sensor


def _words(name: str) -> str:
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain)
    return " ".join(re.findall(r"[^\W_]+", spaced)).lower()


def _split_axis(name: str) -> tuple[str, str] | None:
    """The words that name the sensor, and the axis."""
    words = _words(re.sub(_BRACKETS, " ", name)).replace("axis", " ").strip()
    words = re.sub(r"(?<=[xyz]) +(m ?s ?2|mps2|m?g|rad ?s|deg ?s|dps)$", "", words)
    for pattern in (r"\b[xyz]\b", r"[xyz](?=\d*$)", r"^[xyz]"):
        if match := re.search(pattern, words):
            return " ".join((words[: match.start()] + " " + words[match.end() :]).split()), match[0]
    return None
