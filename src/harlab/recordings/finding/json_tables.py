"""Lists of readings in JSON, as CSV for each sensor, so that one parser serves both."""

import io
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from harlab.errors import HarlabError
from harlab.recordings.finding.exports import Member

_LIST = re.compile(r'(?:"([^"]{0,80})"\s*:\s*)?\[\s*(?=\{)')
_BETWEEN = re.compile(r"[\s,]*")
_NEXT = re.compile(r"[,\n]\s*(?=\{)")


def may_hold_readings(head: bytes) -> bool:
    text = head.decode(json.detect_encoding(head), "replace")
    keys = (rf'(?i){axis}(_\w+| ?\([^"]*)?"\s*:' for axis in "xyz")
    return '"seconds_elapsed"' in text or all(re.search(key, text) for key in keys)


def json_tables(path: str, content: bytes) -> Iterator[Member]:
    """A table for each sensor, which is named in each reading or by its list."""
    rows: dict[str, list[str]] = defaultdict(list)
    columns: dict[str, dict[str, None]] = defaultdict(dict)
    lost = 0
    for name, reading in _readings(content.decode(json.detect_encoding(content), "replace")):
        if reading is None:
            lost += 1
            continue
        name = str(reading.pop("sensor", name)).replace("/", " ")
        cells = dict(_flattened(reading))
        columns[name] |= dict.fromkeys(cells)
        rows[name].append(_line(cells.get(column, "") for column in columns[name]))
    # A lone reading is damage, unless it is the one that describes the others.
    strays = [name for name, own in rows.items() if len(own) == 1 and name.lower() != "metadata"]
    if len(strays) == len(rows):
        raise HarlabError("the JSON is damaged, or holds no list of readings")
    lost += len(strays)
    notes = (f"{lost:,} cut, damaged or stray readings left out",) if lost else ()
    for name in [each for each in rows if each not in strays]:
        text = "\n".join([_line(columns[name]), *rows.pop(name)]).encode(errors="replace")
        yield Member(f"{path}/{name}" if name else path, partial(io.BytesIO, text), notes=notes)


def _line(cells: Iterable[str]) -> str:
    return ",".join(f'"{cell}"' if "," in cell else cell for cell in cells)


def _readings(text: str) -> Iterator[tuple[str, dict[str, Any] | None]]:
    """Parse readings one by one, which saves memory and survives damage. A damaged one is None."""
    # Numbers stay text, so that no digit of a time in ns is lost.
    decoder = json.JSONDecoder(parse_float=str, parse_int=str)
    opening = _LIST.search(text)
    name, position = (opening[1] or "", opening.end()) if opening else ("", 0)
    while (position := _skip(text, position)) < len(text):
        if text[position] == "]":
            if not (opening := _LIST.search(text, position)):
                return
            name, position = opening[1] or "", opening.end()
        try:
            # From a slice, because an error counts the lines of all that it is given.
            reading, length = decoder.raw_decode(text[position : position + 2**13])
        except (ValueError, RecursionError):
            reading = None
        if isinstance(reading, dict):
            position += length
        else:
            following = _NEXT.search(text, position)
            reading, position = None, following.end() if following else len(text)
        yield name, reading


def _skip(text: str, position: int) -> int:
    between = _BETWEEN.match(text, position)
    return between.end() if between else position


def _flattened(reading: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in reading.items():
        if isinstance(value, list) and len(value) == 3:
            value = dict(zip("xyz", value, strict=True))
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key} ")
        elif not isinstance(value, list | None):
            yield f"{prefix}{key}", " ".join(str(value).replace('"', "").split())
