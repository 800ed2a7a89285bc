"""The makers whose own files are read. A new one is a module with a `MAKER`, named here."""

import re
from collections.abc import Collection

from harlab.recordings.formats import actigraph, axivity, empatica, geneactiv
from harlab.recordings.formats.device import Maker

MAKERS = (axivity.MAKER, actigraph.MAKER, geneactiv.MAKER, empatica.MAKER)
SUFFIXES = {suffix for maker in MAKERS for suffix in (*maker.own_suffixes, *maker.shared_suffixes)}


def maker_of(name: str, head: bytes, entries: Collection[str] = ()) -> Maker | None:
    """Detect a file's format by content, or else by suffix. `entries` are the names in a zip."""
    name = re.sub(r"(\.gz)+$", "", name.lower())
    by_content = [maker for maker in MAKERS if maker.matches(head, entries)]
    by_suffix = [maker for maker in MAKERS if name.endswith(maker.own_suffixes)]
    return next(iter(by_content + by_suffix), None)
