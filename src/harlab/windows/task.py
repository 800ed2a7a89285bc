"""Which recordings belong to which class."""

from dataclasses import dataclass, field
from difflib import get_close_matches
from fnmatch import fnmatchcase

from harlab.errors import HarlabError

NORMAL_BREATHING = "normal"


@dataclass(frozen=True)
class Task:
    """Classes, each with the labels it covers as shell patterns. The first match wins."""

    name: str
    classes: dict[str, list[str]]
    ignore: list[str] = field(default_factory=list)
    met_values: dict[str, float] = field(default_factory=dict)
    class_parts: list[str] = field(default_factory=list)

    def class_of(self, label: str, dataset: str) -> int | None:
        """The number of the label's class, or None for a label that the task leaves out."""
        for number, (name, patterns) in enumerate(self.classes.items()):
            if label == name or _matches(label, patterns):
                return number
        if _matches(label, self.ignore):
            return None
        covered = (each for patterns in self.classes.values() for each in patterns)
        known = sorted({each.removeprefix("*/").partition("/")[0] for each in covered})
        close = get_close_matches(label, known, n=1)
        hint = f"did you mean {close[0]}?" if close else f"it knows {', '.join(known)}"
        raise HarlabError(
            f"{dataset} has the label {label!r}, which task {self.name} neither maps to a class "
            f"nor ignores; {hint}"
        )


def _matches(label: str, patterns: list[str]) -> bool:
    """A pattern with no breathing covers any, and a label with no breathing has the normal kind."""
    activity, _, breathing = label.partition("/")
    forms = activity, f"{activity}/{breathing or NORMAL_BREATHING}"
    return any(fnmatchcase(form, pattern) for form in forms for pattern in patterns)
