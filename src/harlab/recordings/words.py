"""Match names and numbers in text, ignoring case and punctuation."""

import math
import re
import unicodedata
from functools import lru_cache

_NUMBER = re.compile(r"[-+−–(]?[\d.,'’\s]{0,40}\d[.,]?([eE][-+−]?\d+)?[-)]?")


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.strip()))


def number_in(cell: str) -> float:
    """A cell's number, with either decimal mark and any quotes or delimiters around it, or NaN."""
    try:
        return float(cell.strip("\",; \r\t'").replace(",", "."))
    except ValueError:
        return math.nan


def is_called(name: str, wanted: str) -> bool:
    """Whether a name holds the wanted words, whatever their case and punctuation."""
    pattern = " ?".join(words_in(str(wanted)).replace(" ", ""))
    return bool(re.search(rf"\b{pattern}\b", words_in(name)))


def listed(names: list[str]) -> str:
    *first, last = [*names[:5], f"{len(names) - 5} more"] if len(names) > 6 else names
    return f"{', '.join(first)} and {last}" if first else last


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def stem_of(path: str) -> str:
    return re.sub(r"(\.[a-z]+)+$", "", path.rpartition("/")[2], flags=re.I)


@lru_cache(maxsize=1024)  # The files of a folder share their headings.
def words_in(name: str) -> str:
    if not name.isascii():
        apart = unicodedata.normalize("NFKD", name)
        name = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", apart))
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced)).lower()
