"""Patterns such as `{person}/*.csv`, which tell from a path whose file it is."""

import re
from collections.abc import Sequence

from harlab.errors import HarlabError

_WILDCARDS = {"**/": "(?:.*/)?", "*": "[^/]*", "?": "[^/]"}


def compile_pattern(
    pattern: str, fields: Sequence[str], shortest: Sequence[str] = ("person",)
) -> re.Pattern[str]:
    """A pattern as a regex. A `shortest` person makes `p1_lying_back` split after `p1`."""
    parts, seen = [], set()
    tokens = [each for each in re.split(r"(\{\w+\}|\*\*/|\*|\?)", pattern) if each]
    for token, following in zip(tokens, [*tokens[1:], ""], strict=True):
        field = token[1:-1]
        if token[0] != "{" or field not in fields:
            parts.append(_WILDCARDS.get(token, re.escape(token)))
        elif following == "*":
            raise HarlabError(f"in {pattern} nothing marks where {token} ends; try {token}_*")
        else:
            lazy = "?" if field in shortest else ""
            parts.append(f"(?P={field})" if field in seen else f"(?P<{field}>[^/]+{lazy})")
            seen.add(field)
    return re.compile("".join(parts), re.IGNORECASE)
