"""How the recordings were read, with what they share said once."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from harlab.analysis.summary import Analysis
from harlab.recordings import Findings

# More recordings, or lines about them, than this are summed up.
MOST_LISTED = 8
_NUMBER = re.compile(r"(?<![\w.])(\d+(?:,\d{3})*(?:\.\d+)?)(?!\w)")


def findings_lines(*each_found: Findings) -> list[str]:
    """The lines for one recording, or for several that `read_alike`."""
    found = each_found[0]
    gravity = "with gravity" if found.has_gravity else "without gravity"
    sign = {"android": "Android", "ios": "iOS"}[found.sign]
    rates = _range([f"{each.rate_hz:.4g}" for each in each_found])
    lines = [
        f"{found.dialect}, {rates} Hz; time: {found.time_base}",
        f"acceleration: {', '.join(found.columns)}; in {found.units}, {gravity}, {sign} sign",
    ]
    if found.gyro_units:
        lines.append(f"gyroscope: {', '.join(found.gyro_columns)}; in {found.gyro_units}")
    return lines + [f"note: {note}" for note in summed_notes(each_found)]


def read_alike(analyses: Iterable[Analysis]) -> list[list[Analysis]]:
    """The recordings in groups that differ only in their rates and notes."""
    groups = defaultdict(list)
    for each in analyses:
        groups[replace(each.recording.found, rate_hz=0, notes=())].append(each)
    return list(groups.values())


def named_together(analyses: list[Analysis]) -> list[list[Analysis]]:
    """A few recordings each by itself, and many as one group."""
    return [analyses] if len(analyses) > MOST_LISTED else [[each] for each in analyses]


def name_of(group: Sequence[Analysis]) -> str:
    first, last = group[0].recording.source, group[-1].recording.source
    sources = first if first == last else f"{first} to {last.rpartition('/')[2]}"
    return f"{sources}, {len(group):,} recordings" if group[1:] else first


def summed_notes(each_found: Sequence[Findings]) -> list[str]:
    """Each kind of note once. A number that begins it is an amount, and is summed."""
    if len(each_found) == 1:
        return list(each_found[0].notes)
    kinds = defaultdict(list)
    for note in (note for found in each_found for note in found.notes):
        parts = _NUMBER.split(note)
        kinds[tuple(parts[::2])].append(parts[1::2])
    lines = []
    for words, rows in kinds.items():
        columns = list(zip(*rows, strict=True))
        numbers = list(map(_range, columns))
        if not words[0] and columns:
            numbers[0] = f"{sum(map(_value, columns[0])):,.1f}".removesuffix(".0")
        note = "".join(word + number for word, number in zip(words, [*numbers, ""], strict=True))
        lines.append(f"{note} (in {len(rows):,} of the {len(each_found):,})")
    return lines


def _value(number: str) -> float:
    return float(number.replace(",", ""))


def _range(numbers: Sequence[str]) -> str:
    return " to ".join(dict.fromkeys([min(numbers, key=_value), max(numbers, key=_value)]))
