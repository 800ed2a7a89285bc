"""The files of research accelerometers, which are known by their content or their suffix."""

import re
from collections.abc import Collection

SUFFIXES = {".cwa": "axivity", ".bin": "geneactiv", ".gt3x": "actigraph"}


def maker_of(name: str, head: bytes, entries: Collection[str] = ()) -> str | None:
    """`entries` are the names inside the file, if it is a zip."""
    suffix = "." + re.sub(r"(\.gz)+$", "", name.lower()).rpartition(".")[2]
    if head.startswith(b"MD\xfc\x03"):
        suffix = ".cwa"
    elif "info.txt" in entries and {"log.bin", "activity.bin"}.intersection(entries):
        suffix = ".gt3x"
    elif head.startswith(b"Device Identity"):
        suffix = ".bin"
    elif suffix == ".bin" and b"Device Type:GENEActiv" not in head:
        return None
    return SUFFIXES.get(suffix)
