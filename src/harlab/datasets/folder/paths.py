"""What the paths of a folder's files tell, by a pattern such as `{person}/{activity}.csv`."""

import re
from collections.abc import Sequence

from harlab.datasets.folder.labels import FIELDS, check_fields
from harlab.errors import HarlabError
from harlab.patterns import compile_pattern

_FIELD = r"\{(.*?)(?::(short|long))?\}"


class PathPattern:
    """A field that could end in several places is as `{activity:short}` or `:long` says."""

    def __init__(self, pattern: object) -> None:
        if not isinstance(pattern, str):
            raise HarlabError('put the pattern in quotes, as in "{person}/{activity}.csv"')
        self.text = pattern
        self.fields = {"person": "short"} if "{person}" in pattern else {}
        self.fields = dict(re.findall(_FIELD, pattern)) | self.fields
        check_fields(list(self.fields))
        plain = re.sub(_FIELD, r"{\1}", pattern)
        short = [field for field, length in self.fields.items() if length == "short"]
        self._usual = compile_pattern(plain, FIELDS, short)
        is_open = self.fields.get("activity") == "" and re.search(r"\{activity\}[^/{]*\*", plain)
        self._short = compile_pattern(plain, FIELDS, [*short, "activity"] if is_open else short)

    def matches(self, name: str) -> bool:
        return bool(self._usual.fullmatch(name))

    def fields_of(self, names: Sequence[str]) -> dict[str, dict[str, str]]:
        """The fields of each name that matches.

        An activity runs on over several words only if all that follows is alike but for digits.
        """
        found = {name: match for name in names if (match := self._usual.fullmatch(name))}
        for name, match in found.items():
            short = self._short.fullmatch(name)
            if short and short.groupdict() != match.groupdict():
                rests = (each[other.end("activity") :] for each, other in found.items())
                is_words = not re.search(r"\d", match["activity"])
                if is_words and len({re.sub(r"\d+", "", rest.lower()) for rest in rests}) == 1:
                    continue
                raise HarlabError(
                    f"the activity of {name} may be {short['activity']} or {match['activity']}; "
                    "in the pattern, write {activity:short} or {activity:long}"
                )
        return {name: match.groupdict() for name, match in found.items()}
