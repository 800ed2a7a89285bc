"""Which recordings belong to which class."""

from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from harlab.errors import HarlabError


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
        known = sorted({each for patterns in self.classes.values() for each in patterns})
        raise HarlabError(
            f"{dataset} has the label {label!r}, which task {self.name} neither maps to a class "
            f"nor ignores; it knows {', '.join(known)}"
        )


def _matches(label: str, patterns: list[str]) -> bool:
    # A pattern that names only an activity covers it with any breathing.
    activity = label.partition("/")[0]
    return any(fnmatchcase(label, each) or fnmatchcase(activity, each) for each in patterns)
