"""Lists of readings in JSON, as a table for each sensor."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from harlab.errors import HarlabError
from harlab.recordings.finding.exports import Member
from harlab.recordings.formats.headings import unit_of
from harlab.recordings.words import counted

# Numbers stay text, so that no digit of a time in ns is lost.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str)
_NEXT_VALUE = re.compile(r"\S")


def may_hold_readings(head: bytes) -> bool:
    text = head.decode(json.detect_encoding(head), "replace")
    keys = (rf'(?i){axis}(_\w+| ?\([^"]*)?"\s*:' for axis in "xyz")
    is_edge_impulses = all(f'"{key}"' in text for key in ("payload", "interval_ms", "sensors"))
    is_known = is_edge_impulses or '"seconds_elapsed"' in text
    return is_known or all(re.search(key, text) for key in keys)


def json_tables(member: Member, content: bytes) -> Iterator[Member]:
    """A table for each sensor, which is named in each reading or by its list."""
    tables: dict[str, list[dict[str, str]]] = defaultdict(list)
    try:
        text = content.decode(member.encoding or json.detect_encoding(content))
        values = _values(text.removeprefix("\ufeff"))
        if len(values) == 1 and (payload := _payload(values[0])):
            yield Member.of_rows(member.name, _edge_impulse_rows(payload))
            return
        for name, reading in _readings(values, ""):
            name = str(reading.pop("sensor", name)).replace("/", " ")
            tables[name].append(dict(_flattened(reading)))
            reading.clear()  # Or every reading would be held twice.
    except UnicodeError:
        raise HarlabError("its text cannot be decoded; give --encoding") from None
    except (json.JSONDecodeError, RecursionError) as error:
        raise HarlabError(f"the JSON is damaged ({error})") from None
    # A sensor with one reading has no signal, but the metadata describe the others.
    strays = [name for name, own in tables.items() if len(own) == 1 and name.lower() != "metadata"]
    if len(strays) == len(tables):
        raise HarlabError("the JSON holds no list of readings")
    notes = (f"{counted(len(strays), 'stray reading')} left out",) if strays else ()
    for name, rows in tables.items():
        if name not in strays:
            path = f"{member.name}/{name}" if name else member.name
            yield replace(Member.of_rows(path, _under_header(rows)), notes=notes)


def _values(text: str) -> list[Any]:
    """The one value of a JSON file, or those of JSON Lines."""
    values, position = [], 0
    while start := _NEXT_VALUE.search(text, position):
        value, position = _DECODER.raw_decode(text, start.start())
        values.append(value)
    return values


def _payload(value: Any) -> dict[str, Any] | None:
    """The samples' part of a file in Edge Impulse's data acquisition format."""
    payload = value.get("payload") if isinstance(value, dict) else None
    return payload if isinstance(payload, dict) and {"sensors", "values"} <= {*payload} else None


def _edge_impulse_rows(payload: dict[str, Any]) -> Iterator[list[object]]:
    try:
        step = float(payload["interval_ms"])
        named = [(each["name"], f"({each.get('units')})") for each in payload["sensors"]]
        headings = [f"{name} {unit}" if unit_of(unit) else name for name, unit in named]
        yield ["time (ms)", *headings]
        for number, row in enumerate(payload["values"]):
            yield [number * step, *(row if isinstance(row, list) else [row])]
    except (KeyError, TypeError, ValueError):
        raise HarlabError(
            "its payload needs a number as interval_ms, a name for each sensor, and rows of values"
        ) from None


def _readings(value: Any, name: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """The innermost objects of nested lists, each with the key of its list."""
    if isinstance(value, list):
        for each in value:
            yield from _readings(each, name)
    elif _holds_objects(value):
        for key in filter(lambda key: _holds_objects(value[key]), value):
            yield from _readings(value[key], key)
    elif isinstance(value, dict):
        yield name, value


def _holds_objects(value: Any) -> bool:
    if isinstance(value, dict):
        return any(map(_holds_objects, value.values()))
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _flattened(reading: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in reading.items():
        if isinstance(value, list) and len(value) == 3:
            value = dict(zip("xyz", value, strict=True))
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key} ")
        elif value is not None and not isinstance(value, list):
            yield f"{prefix}{key}", " ".join(str(value).split())


def _under_header(readings: list[dict[str, str]]) -> Iterator[list[str]]:
    header = list(dict.fromkeys(key for reading in readings for key in reading))
    yield header
    yield from ([reading.get(key, "") for key in header] for reading in readings)
